#include "tools/lab/listening/listening_report.h"

#include "tools/lab/ablation/plot.h"

namespace earfield {
namespace {

/// Of one variant, by listener.
using Ratings = std::map<std::string, std::vector<double>>;
/// By variant.
using Comparison = std::map<std::string, Ratings>;
using IntervalRows = std::vector<std::pair<std::string, Interval>>;

/// ITU-R BS.1534's post-screening: those who rate the hidden reference under 90 in over 15% of
/// trials.
Names unreliable_listeners(const std::vector<Answer>& answers) {
  Ratings misses;
  for (const Answer& answer : answers) {
    if (answer.variant == kHiddenReference)
      misses[answer.listener].push_back(answer.value < 90 ? 1 : 0);
  }
  Names unreliable;
  for (const auto& [listener, own] : misses) {
    if (mean_of(own) > 0.15 + 1e-9) unreliable.push_back(listener);
  }
  return unreliable;
}

std::string interval_text(const Interval& interval) {
  if (!std::isfinite(interval.low)) return "-";
  return fmt::format("{:.1f} to {:.1f}", std::max(interval.low, 0.0),
                     std::min(interval.high, 100.0));
}

/// A listener's ratings are not independent, so each listener counts once, by their mean.
std::string mushra_html(const Comparison& comparison) {
  IntervalRows rows;
  for (const auto& [variant, ratings] : comparison) {
    std::vector<double> means;
    for (const auto& entry : ratings) means.push_back(mean_of(entry.second));
    rows.emplace_back(variant, mean_interval(means));
  }
  std::ranges::stable_sort(rows, std::greater(), [](const auto& row) { return row.second.mean; });
  std::string html = interval_plot("Mean rating", rows) +
                     "<table><tr><th>Variant<th>Mean rating<th>95% interval<th>Listeners";
  for (const auto& [variant, interval] : rows)
    html += fmt::format("\n<tr><th>{}<td>{:.1f}<td>{}<td>{}", escaped(variant), interval.mean,
                        interval_text(interval), comparison.at(variant).size());
  return html + "</table>\n";
}

std::string abx_html(const Comparison& comparison) {
  IntervalRows rows;
  std::string table =
      "<table><tr><th>Variant<th>Right<th>95% interval <small>%</small><th>Chance by "
      "guessing<th>Listeners";
  for (const auto& [variant, ratings] : comparison) {
    int right = 0;
    int trials = 0;
    for (const auto& entry : ratings) {
      right += static_cast<int>(std::ranges::count(entry.second, 1));
      trials += static_cast<int>(entry.second.size());
    }
    const auto [share, low, high] = share_interval(right, trials);
    rows.emplace_back(variant, Interval{100 * share, 100 * low, 100 * high});
    table += fmt::format("\n<tr><th>{}<td>{} of {}<td>{}<td>{:.2g}<td>{}", escaped(variant), right,
                         trials, interval_text(rows.back().second),
                         chance_by_guessing(right, trials), ratings.size());
  }
  return interval_plot("Right, % (50 is guessing)", rows) + table + "</table>\n";
}

}  // namespace

std::string listening_html(std::vector<Answer> answers, const std::set<std::string>& marks) {
  std::string html = R"(<section id="listening"><h2>Listening tests</h2>)";
  const auto stale = std::erase_if(answers, [&](const Answer& answer) {
    // The hidden reference and the anchors are made from the reference.
    const bool derived =
        answer.variant_mark == answer.reference_mark &&
        (answer.variant == kHiddenReference || answer.variant.ends_with(" anchor"));
    return !marks.contains(named_mark(answer.reference, answer.reference_mark)) ||
           (!derived && !marks.contains(named_mark(answer.variant, answer.variant_mark)));
  });
  if (stale > 0)
    html += fmt::format(
        R"(<p class="failed">Left out: {} about sounds that their variants no longer make.</p>)",
        counted(static_cast<std::int64_t>(stale), "answer"));
  const Names unreliable = unreliable_listeners(answers);
  if (!unreliable.empty())
    html += fmt::format(
        R"(<p class="failed">Left out of MUSHRA, for rating the hidden reference under 90 in over 15% of trials: {}.</p>)",
        escaped(listed(unreliable)));

  std::map<std::tuple<std::string, std::string, std::string>, Comparison> comparisons;
  for (const Answer& answer : answers) {
    if (answer.method == "abx" || std::ranges::count(unreliable, answer.listener) == 0)
      comparisons[{answer.scene, answer.reference, answer.method}][answer.variant][answer.listener]
          .push_back(answer.value);
  }
  for (const auto& [key, comparison] : comparisons) {
    const auto& [scene, reference, method] = key;
    html += fmt::format("<h3>{}: {} against {}</h3>{}", escaped(scene),
                        method == "abx" ? "ABX" : "MUSHRA", escaped(reference),
                        method == "abx" ? abx_html(comparison) : mushra_html(comparison));
  }
  return html + "</section>\n";
}

}  // namespace earfield
