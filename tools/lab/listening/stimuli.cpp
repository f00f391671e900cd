#include "tools/lab/listening/stimuli.h"

#include "engine/io/sound_file.h"
#include "tools/lab/ablation/trial.h"
#include "tools/lab/listening/presentation.h"
#include "tools/lab/metrics/likeness.h"

namespace earfield {
namespace {

constexpr std::size_t kMostStimuli = 400;
constexpr double kLeastLikeness = 0.5;

/// It starts with a letter, so that a spreadsheet leaves it alone.
std::string mark_of(const std::filesystem::path& clip) {
  return "x" + Fingerprint().add_file(clip).text();
}

Stimulus stimulus_from(const std::filesystem::path& clip, std::string label, int& rate) {
  const Sound sound = read_sound(clip);
  if (rate != 0 && rate != sound.rate) fail("{} is not at the other clips' rate", clip.string());
  rate = sound.rate;
  RowBuffer ears(2, sound.samples.width());
  for (const int ear : {0, 1})
    std::ranges::copy(sound.samples.row(std::min(ear, sound.samples.count() - 1)), ears[ear]);
  return {std::move(label), mark_of(clip), std::move(ears), sound.samples.count() == 1};
}

void add_anchors(ListeningItem& item) {
  const Stimulus& reference = item.reference;
  for (const double hertz : {3500, 7000}) {
    if (hertz < 0.4 * item.rate)
      item.anchors.push_back({fmt::format("{:g} kHz anchor", hertz / 1000), reference.mark,
                              low_passed(reference.sound, hertz, item.rate)});
  }
  if (!std::ranges::equal(reference.sound.row(0), reference.sound.row(1)))
    item.anchors.push_back({"mono anchor", reference.mark, in_mono(reference.sound)});
}

/// `runs` are those of one excerpt.
ListeningItem item_of(const std::vector<const Run*>& runs, const std::filesystem::path& folder,
                      const ListeningChoice& choice) {
  ListeningItem item{runs[0]->scene_name, runs[0]->excerpt()};
  for (const Run* run : runs) {
    const std::filesystem::path own = folder / run->folder();
    if (choice.reference.empty() && item.reference.label.empty() &&
        exists(own / kLosslessTruthClip))
      item.reference = stimulus_from(own / kLosslessTruthClip, kTruth, item.rate);
    (run->method() == choice.reference ? item.reference : item.variants.emplace_back()) =
        stimulus_from(own / kLosslessOutputClip, run->method(), item.rate);
  }
  if (item.reference.label.empty() && choice.reference.empty())
    fail("scene '{}' has no true ears to compare with; name a variant with --reference",
         item.scene);
  if (item.reference.label.empty() || item.variants.empty())
    fail("scene '{}'{} needs both the reference '{}' and another variant", item.scene,
         item.excerpt.empty() ? "" : " with " + item.excerpt, choice.reference);
  for (const Stimulus& variant : item.variants) {
    if (!item.reference.is_one_source || !variant.is_one_source ||
        likeness(variant.sound.row(0), item.reference.sound.row(0), item.rate) > kLeastLikeness)
      continue;
    choice.warn(
        fmt::format("in scene '{}', '{}' may be playing another source than the reference is; "
                    "with 'sources', a recording's variants all play the first",
                    item.scene, variant.label));
  }
  add_anchors(item);
  std::vector<RowBuffer*> all{&item.reference.sound};
  for (auto* group : {&item.variants, &item.anchors}) {
    for (Stimulus& stimulus : *group) all.push_back(&stimulus.sound);
  }
  try {
    present_alike(all, item.rate);
  } catch (const UserError& error) {
    fail("scene '{}': {}", item.scene, error.what());
  }
  return item;
}

void require_known(const Names& wanted, Names known, std::string_view noun) {
  std::ranges::sort(known);
  known.erase(std::unique(known.begin(), known.end()), known.end());
  for (const std::string& name : wanted) {
    if (!name.empty() && std::ranges::count(known, name) == 0)
      fail("the study has no {} '{}'; it has '{}'", noun, name, joined(known, "', '"));
  }
}

void check_choice(const std::vector<SceneSummary>& scenes, const ListeningChoice& choice) {
  Names labels;
  Names names;
  for (const SceneSummary& scene : scenes) {
    for (const SceneSummary::Row& row : scene.rows)
      names.insert(names.end(), {labels.emplace_back(row.run->method()), row.run->variant_name});
  }
  require_known(choice.scenes, names_of(scenes), "scene");
  require_known(choice.variants, names, "variant");
  require_known({choice.reference}, labels, "variant");
}

}  // namespace

std::vector<ListeningItem> listening_items(const std::vector<SceneSummary>& scenes,
                                           const std::filesystem::path& folder,
                                           const ListeningChoice& choice) {
  check_choice(scenes, choice);
  const auto allows = [](const Names& names, const std::string& name) {
    return names.empty() || std::ranges::count(names, name) > 0;
  };
  std::map<std::pair<std::string, std::string>, std::vector<const Run*>> excerpts;
  std::size_t count = 0;
  for (const SceneSummary& scene : scenes) {
    for (const SceneSummary::Row& row : scene.rows) {
      const std::string label = row.run->method();
      if (!allows(choice.scenes, scene.name) ||
          !(allows(choice.variants, row.run->variant_name) || allows(choice.variants, label) ||
            label == choice.reference))
        continue;
      for (const Run* run : row.clipped) excerpts[{scene.name, run->excerpt()}].push_back(run);
      count += row.clipped.size();
    }
  }
  if (count == 0 || count > kMostStimuli)
    fail("a test takes 1 to {} clips, and this has {}; choose with --scene and --variant",
         kMostStimuli, count);
  std::vector<ListeningItem> items;
  items.reserve(excerpts.size());
  for (const auto& entry : excerpts) items.push_back(item_of(entry.second, folder, choice));
  return items;
}

std::string named_mark(std::string label, const std::string& mark) {
  // A table does not keep these.
  std::erase_if(label, [](char c) {
    return c == '"' || c == '\'' || std::isspace(static_cast<unsigned char>(c)) != 0;
  });
  return mark + label;
}

std::set<std::string> clip_marks(const std::vector<SceneSummary>& scenes,
                                 const std::filesystem::path& folder) {
  std::set<std::string> marks;
  for (const SceneSummary& scene : scenes) {
    for (const SceneSummary::Row& row : scene.rows) {
      for (const Run* run : row.clipped) {
        const std::filesystem::path own = folder / run->folder();
        marks.insert(named_mark(run->method(), mark_of(own / kLosslessOutputClip)));
        marks.insert(named_mark(kTruth, mark_of(own / kLosslessTruthClip)));
      }
    }
  }
  return marks;
}

}  // namespace earfield
