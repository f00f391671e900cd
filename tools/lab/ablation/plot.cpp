#include "tools/lab/ablation/plot.h"

namespace earfield {

namespace {

constexpr int kRowHeight = 20;
constexpr int kTop = 30;
constexpr int kPlotWidth = 250;
constexpr std::size_t kLongestLabel = 40;
/// Okabe and Ito's, which colour-blind readers can tell apart.
constexpr std::array kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"};

/// An axis that holds zero and all the values, and ends on round numbers.
struct Axis {
  explicit Axis(const std::vector<double>& values) {
    const auto [least, most] = std::ranges::minmax(values);
    const double span = std::max(std::max(most, 0.0) - std::min(least, 0.0), 1e-3);
    step = std::pow(10, std::floor(std::log10(span / 5)));
    step *= span / step > 25 ? 10 : (span / step > 10 ? 5 : 2);
    first = static_cast<int>(std::floor(std::min(least, 0.0) / step));
    last = std::max(first + 1, static_cast<int>(std::ceil(std::max(most, 0.0) / step)));
  }

  double place(double value) const { return kPlotWidth * (value / step - first) / (last - first); }

  double step;
  int first;
  int last;
};

std::string shortened(std::string label) {
  if (label.size() <= kLongestLabel) return label;
  std::size_t end = kLongestLabel - 1;
  while (end > 0 && (label[end] & 0xC0) == 0x80) --end;
  return label.substr(0, end) + "…";
}

std::string marks(const SceneSummary::Cell& cell, const Axis& axis, const char* colour) {
  const double mean = axis.place(cell.mean());
  std::string svg = fmt::format(
      R"(<g fill="{}"><title>{}</title><rect x="{:.1f}" y="-6" width="{:.1f}" height="12" opacity=".35"/>)",
      colour, cell.text(), std::min(mean, axis.place(0)), std::abs(mean - axis.place(0)));
  for (const double value : cell.values)
    svg += fmt::format(R"(<circle cx="{:.1f}" r="2.5"/>)", axis.place(value));
  svg += "</g>";
  if (!cell.published) return svg;
  return svg +
         fmt::format(
             R"(<path d="M{:.1f} -6l6 6-6 6-6-6z" fill="none" stroke="currentColor"><title>Published: {}</title></path>)",
             axis.place(*cell.published), *cell.published);
}

/// A label, and what stands beside it.
using PlotRow = std::pair<std::string, std::string>;

std::string plot_of(const std::string& title, const Axis& axis, const std::vector<PlotRow>& rows) {
  std::size_t longest = 0;
  for (const PlotRow& row : rows) longest = std::max(longest, shortened(row.first).size());
  const int left = 16 + static_cast<int>(6.8 * static_cast<double>(longest));
  const int bottom = kTop + kRowHeight * static_cast<int>(rows.size());
  std::string svg = fmt::format(
      R"svg(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" role="img" aria-label="{2}" font-family="sans-serif" font-size="12" fill="currentColor">)svg"
      R"svg(<text x="4" y="16" font-weight="bold">{2}</text><g transform="translate({3})">)svg",
      left + kPlotWidth + 24, bottom + 24, escaped(title), left);
  for (int tick = axis.first; tick <= axis.last; ++tick) {
    svg += fmt::format(
        R"(<path d="M{0:.1f} {1}V{2}" stroke="currentColor" opacity=".2"/><text x="{0:.1f}" y="{3}" text-anchor="middle">{4:.6g}</text>)",
        axis.place(tick * axis.step), kTop, bottom, bottom + 15, tick * axis.step);
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    svg += fmt::format(
        R"svg(<g transform="translate(0 {})"><text x="-8" y="4" text-anchor="end">{}</text>{}</g>)svg",
        kTop + kRowHeight * i + kRowHeight / 2, escaped(shortened(rows[i].first)), rows[i].second);
  }
  return svg + "</g></svg>\n";
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    const bool special = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    safe += special ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return safe;
}

std::string dot_plot(const SceneSummary& scene, const std::string& column) {
  std::vector<double> values;
  for (const SceneSummary::Row& row : scene.rows) {
    if (!row.cells.contains(column)) continue;
    const SceneSummary::Cell& cell = row.cells.at(column);
    values.insert(values.end(), cell.values.begin(), cell.values.end());
    if (cell.published) values.push_back(*cell.published);
  }
  const Axis axis(values);
  std::vector<PlotRow> rows;
  std::size_t colour = 0;
  for (std::size_t i = 0; i < scene.rows.size(); ++i) {
    const SceneSummary::Row& row = scene.rows[i];
    if (i > 0 && row.run->variant_name != scene.rows[i - 1].run->variant_name) ++colour;
    rows.emplace_back(row.run->label(),
                      row.cells.contains(column)
                          ? marks(row.cells.at(column), axis, kColours[colour % kColours.size()])
                          : "");
  }
  const Metric& metric = metric_named(column);
  return plot_of(column + (metric.unit.empty() ? "" : ", " + metric.unit) +
                     (metric.better.empty() ? "" : " (" + metric.better + " is better)"),
                 axis, rows);
}

std::string interval_plot(const std::string& title,
                          const std::vector<std::pair<std::string, Interval>>& rows) {
  const Axis axis({100});
  std::vector<PlotRow> drawn;
  for (const auto& [label, interval] : rows) {
    const auto place = [&](double value) { return axis.place(std::clamp(value, 0.0, 100.0)); };
    drawn.emplace_back(
        label,
        fmt::format(
            R"(<path d="M{0:.1f} -4v8m0 -4H{1:.1f}m0 -4v8" fill="none" stroke="{3}"/><circle cx="{2:.1f}" r="4" fill="{3}"/>)",
            place(interval.low), place(interval.high), place(interval.mean), kColours[0]));
  }
  return plot_of(title, axis, drawn);
}

}  // namespace earfield
