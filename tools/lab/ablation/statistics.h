#pragma once

#include <span>

namespace earfield {

double mean_of(std::span<const double> values);
/// The sample standard deviation; 0 for one value.
double deviation_of(std::span<const double> values);

/// An estimate, and its 95% confidence interval.
struct Interval {
  double mean;
  double low;
  double high;
};

/// By Student's t. One value leaves it unbounded.
Interval mean_interval(std::span<const double> values);
/// Of a share from 0 to 1, by Clopper and Pearson's exact method.
Interval share_interval(int successes, int trials);
/// The chance of so many successes or more, in fair guesses between two.
double chance_by_guessing(int successes, int trials);

}  // namespace earfield
