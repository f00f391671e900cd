#include "tools/lab/ablation/report.h"

#include <fstream>

#include "tools/lab/ablation/plot.h"
#include "tools/lab/ablation/spectrogram_picture.h"
#include "tools/lab/ablation/trial.h"

namespace earfield {

namespace {

/// Of sound and pictures, over all scenes. Beyond it a variant has neither.
constexpr std::uintmax_t kMostClipBytes = 48 << 20;

std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  unsigned bits = 0;
  int count = 0;
  for (const char byte : bytes) {
    bits = bits << 8 | static_cast<unsigned char>(byte);
    for (count += 8; count >= 6; count -= 6) text += kDigits[bits >> (count - 6) & 63];
  }
  if (count > 0) text += kDigits[bits << (6 - count) & 63];
  return text.append((4 - text.size() % 4) % 4, '=');
}

std::string base64_of_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  return base64(std::string(std::istreambuf_iterator<char>(file), {}));
}

/// A mark, if the cell differs from the first row's by more than the repeats' spread explains.
std::string difference_mark(const SceneSummary& scene, const std::string& column,
                            const SceneSummary::Cell& cell) {
  const auto& first = scene.rows[0].cells;
  if (!first.contains(column)) return "";
  const auto difference = cell.difference_from(first.at(column));
  // Less than this is rounding.
  const double least = 1e-6 * std::abs(cell.mean());
  if (!difference || (difference->low <= least && difference->high >= -least)) return "";
  const bool higher = difference->mean > 0;
  const std::string& better = metric_named(column).better;
  const char* verdict =
      better.empty() ? "differs" : (higher == (better == "higher") ? "better" : "worse");
  return fmt::format(R"html(<b class="{0}" title="{0}: {1} ({2} to {3})">{4}</b>)html", verdict,
                     rounded(difference->mean), rounded(difference->low), rounded(difference->high),
                     higher ? "▲" : "▼");
}

std::string table_of(const SceneSummary& scene) {
  std::string html = "<table><tr><th>Variant";
  for (const std::string& column : scene.columns)
    html += fmt::format("<th>{} <small>{}</small>", escaped(column), metric_named(column).unit);
  for (const SceneSummary::Row& row : scene.rows) {
    html += fmt::format("\n<tr><th>{}", escaped(row.run->label()));
    if (!row.error.empty())
      html += fmt::format(R"(<div class="failed">Failed: {}</div>)", escaped(row.error));
    for (const std::string& column : scene.columns) {
      const SceneSummary::Cell cell =
          row.cells.contains(column) ? row.cells.at(column) : SceneSummary::Cell();
      html += "<td>" + cell.text() + difference_mark(scene, column, cell);
      if (cell.published) html += fmt::format(" <small>◇ {}</small>", *cell.published);
    }
  }
  return html + "</table>\n";
}

/// A label, and its clip: compressed, and not.
struct ReportClip {
  std::string label;
  std::filesystem::path sound;
  std::filesystem::path lossless;
};

std::vector<ReportClip> clips_of(const SceneSummary& scene, const std::string& take,
                                 const std::filesystem::path& folder) {
  std::vector<ReportClip> clips;
  for (const SceneSummary::Row& row : scene.rows) {
    const auto found = std::ranges::find(row.clipped, take, &Run::take);
    if (found == row.clipped.end()) continue;
    // A variant may change the scene, and so the truth.
    const std::string excerpt = (*found)->excerpt();
    const std::string truth = excerpt == take ? "The truth" : "The truth, " + excerpt;
    const std::filesystem::path own = folder / (*found)->folder();
    if (std::ranges::count(clips, truth, &ReportClip::label) == 0 && exists(own / kTruthClip))
      clips.push_back({truth, own / kTruthClip, own / kLosslessTruthClip});
    clips.push_back({row.run->label(), own / kOutputClip, own / kLosslessOutputClip});
  }
  return clips;
}

std::string player_of(const std::vector<ReportClip>& clips, std::uintmax_t room) {
  std::string buttons;
  std::string figures;
  for (const auto& [label, sound, lossless] : clips) {
    if (!exists(lossless) || buttons.size() + figures.size() + 2 * file_size(sound) > room)
      continue;
    buttons += fmt::format(R"(<button aria-pressed="false" data-sound="{}">{}</button>)"
                           "\n",
                           base64_of_file(sound), escaped(label));
    const SpectrogramPicture picture(read_sound(lossless));
    figures +=
        fmt::format(R"(<figure><figcaption>{}</figcaption>{}</figure>)"
                    "\n",
                    escaped(label), picture.svg("data:image/png;base64," + base64(picture.png)));
  }
  if (buttons.empty()) return "";
  return R"(<div class="player"><progress max="1" value="0"></progress>)" + buttons +
         R"(</div><div class="spectrograms">)" + figures + "</div>\n";
}

/// One for each take, of which only the first is open.
std::string players_of(const SceneSummary& scene, const std::filesystem::path& folder,
                       std::uintmax_t room) {
  Names takes;
  for (const SceneSummary::Row& row : scene.rows) {
    for (const Run* run : row.clipped) {
      if (std::ranges::count(takes, run->take) == 0) takes.push_back(run->take);
    }
  }
  std::string html;
  for (const std::string& take : takes) {
    const std::string player =
        player_of(clips_of(scene, take, folder), room - std::min(room, html.size()));
    if (take.empty() || player.empty()) {
      html += player;
    } else {
      html += fmt::format("<details{}><summary>{}</summary>{}</details>\n",
                          html.empty() ? " open" : "", escaped(take), player);
    }
  }
  return html;
}

}  // namespace

std::string report_html(const Study& study, const std::vector<SceneSummary>& scenes,
                        const std::filesystem::path& folder, const ReportAssets& assets) {
  Names seeds;
  for (const int seed : study.seeds) seeds.push_back(std::to_string(seed));
  std::string html = fmt::format(
      R"(<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{0}</title><style>{1}</style><h1>{0}</h1><p>{2}</p>
<p class="key">Earfield {3}; seeds {4}. A bar is the mean, a dot one seed or take, ± the standard deviation, and ◇ a published figure.
▲ and ▼ mark a difference from the first row that exceeds its own spread, taken seed by seed or take by take: its 95% confidence interval leaves out zero. Green is better, and orange worse.
Choose a variant to hear it, another to switch at the same instant and level, and the same again to stop.
The clips are compressed, and of separated sources only one is played. A spectrogram spans 70 dB from black to yellow, at the clips' common level.</p>
)",
      escaped(study.name), assets.style, escaped(study.about), EARFIELD_VERSION,
      joined(seeds, ", "));
  for (const SceneSummary& scene : scenes) {
    html += fmt::format(R"(<section><h2>{}</h2><div class="plots">)", escaped(scene.name));
    for (const std::string& column : scene.columns) html += dot_plot(scene, column);
    html += "</div>" + table_of(scene) + players_of(scene, folder, kMostClipBytes / scenes.size()) +
            "</section>\n";
  }
  return html + assets.further +
         fmt::format("<script type=\"module\">{}</script></html>\n", assets.script);
}

}  // namespace earfield
