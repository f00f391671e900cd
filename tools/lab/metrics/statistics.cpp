#include "tools/lab/metrics/statistics.h"

#include <cmath>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>

namespace earfield {
namespace {

constexpr double kEachTail = 0.025;

}  // namespace

double mean_of(std::span<const double> values) {
  return gsl_stats_mean(values.data(), 1, values.size());
}

double deviation_of(std::span<const double> values) {
  return values.size() < 2 ? 0 : gsl_stats_sd(values.data(), 1, values.size());
}

Interval mean_interval(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double reach = count < 2 ? INFINITY
                                 : gsl_cdf_tdist_Qinv(kEachTail, count - 1) * deviation_of(values) /
                                       std::sqrt(count);
  return {mean_of(values), mean_of(values) - reach, mean_of(values) + reach};
}

Interval share_interval(int successes, int trials) {
  const int failures = trials - successes;
  return {static_cast<double>(successes) / trials,
          successes == 0 ? 0 : gsl_cdf_beta_Pinv(kEachTail, successes, failures + 1),
          failures == 0 ? 1 : gsl_cdf_beta_Qinv(kEachTail, successes + 1, failures)};
}

double chance_by_guessing(int successes, int trials) {
  return successes == 0 ? 1 : gsl_cdf_binomial_Q(successes - 1, 0.5, trials);
}

}  // namespace earfield
