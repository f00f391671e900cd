#include "tools/cli/side_files.h"

#include "engine/io/paths_file.h"
#include "engine/io/pending_file.h"
#include "engine/io/sound_outlet.h"
#include "tools/cli/console.h"

namespace earfield {
namespace {

void warn_if_stale(const std::filesystem::path& file) {
  if (exists(file))
    print_warning(
        fmt::format("{} is from before, and does not describe this sound", file.string()));
}

/// Nothing can lie beside a pipe or a device.
bool is_plain_file(const std::filesystem::path& sound) {
  const std::filesystem::path folder = absolute(sound).lexically_normal().parent_path();
  return !is_stream(sound) && folder != "/dev" && folder != "/dev/fd";
}

bool holds_places(const std::filesystem::path& file) {
  try {
    StoredPlaces::read(file);
    return true;
  } catch (const UserError&) {
    return false;
  }
}

void refuse_to_replace(const std::filesystem::path& file, std::string_view what) {
  fail("the {} would go to {}, which holds something else; choose another output", what,
       file.string());
}

}  // namespace

SideFiles::SideFiles(const Graph& graph, const Plan& plan, const Paths& sounds) {
  for (std::size_t i = 0; i < plan.output_names.size(); ++i) {
    const Step& step = *plan.find(graph.output_named(plan.output_names[i]).node);
    if (step.type().boundary != NodeType::Boundary::output) continue;
    if (step.arguments().flag("places")) add_places(step.outputs()[0]->stream(), sounds[i]);
    if (step.arguments().flag("paths")) {
      add_paths(step, {plan, i}, sounds[i]);
    } else if (const auto paths = paths_beside(sounds[i]); exists(paths) && holds_paths(paths)) {
      warn_if_stale(paths);
    }
  }
}

void SideFiles::add_places(const Stream& stream, const std::filesystem::path& sound) {
  auto places = StoredPlaces::of(stream);
  if (places && (stream.channels[0].track || !is_plain_file(sound))) {
    print_warning(
        "no file of places is written for a pipe or a device, or for sources that may move");
    places.reset();
  }
  if (places) {
    places_.emplace(places_beside(sound), *places);
  } else {
    warn_if_stale(places_beside(sound));
  }
}

void SideFiles::add_paths(const Step& step, PathRecorder recorder,
                          const std::filesystem::path& sound) {
  const Stream& stream = step.outputs()[0]->stream();
  if (!stream.has_places())
    step.arguments().refuse("paths",
                            fmt::format("{} have no paths to write", describe_channels(stream)));
  if (!is_plain_file(sound))
    return print_warning("no file of paths is written for a pipe or a device");
  if (const auto places = places_beside(sound); !places_.contains(places) && holds_places(places))
    warn_if_stale(places);
  paths_.push_back({paths_beside(sound), std::move(recorder)});
}

Paths SideFiles::names() const {
  Paths all;
  for (const auto& [name, places] : places_) all.push_back(name);
  for (const PathsFile& file : paths_) all.push_back(file.name);
  return all;
}

void SideFiles::refuse_other_contents() const {
  for (const auto& [name, places] : places_) {
    if (exists(name) && !holds_places(name)) refuse_to_replace(name, "places");
  }
  for (const PathsFile& file : paths_) {
    if (exists(file.name) && !holds_paths(file.name)) refuse_to_replace(file.name, "paths");
  }
}

void SideFiles::watch(std::vector<SoundSink>& sinks) {
  for (PathsFile& file : paths_) file.recorder.watch(sinks);
}

void SideFiles::commit() {
  for (const auto& [name, places] : places_) write_text(name, places.yaml());
  for (const PathsFile& file : paths_) write_text(file.name, paths_table(file.recorder.paths()));
}

}  // namespace earfield
