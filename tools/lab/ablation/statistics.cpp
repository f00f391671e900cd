#include "tools/lab/ablation/statistics.h"

#include <cmath>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>

namespace earfield {
namespace {

constexpr double kEachTail = 0.025;

/// By bisection, since GSL's own inverse does not converge for some counts.
double beta_quantile(double share, double a, double b) {
  double low = 0;
  double high = 1;
  while (high - low > 1e-9)
    (gsl_cdf_beta_P((low + high) / 2, a, b) < share ? low : high) = (low + high) / 2;
  return low;
}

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
          successes == 0 ? 0 : beta_quantile(kEachTail, successes, failures + 1),
          failures == 0 ? 1 : beta_quantile(1 - kEachTail, successes + 1, failures)};
}

double chance_by_guessing(int successes, int trials) {
  return successes == 0 ? 1 : gsl_cdf_binomial_Q(successes - 1, 0.5, trials);
}

}  // namespace earfield
