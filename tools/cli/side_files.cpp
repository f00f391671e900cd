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

/// `read` throws UserError if the file is of another kind.
void refuse_unless_read(const std::filesystem::path& file, std::string_view what,
                        const std::function<void()>& read) {
  try {
    if (exists(file)) read();
  } catch (const UserError&) {
    fail("the {} would go to {}, which holds something else; choose another output", what,
         file.string());
  }
}

}  // namespace

SideFiles::SideFiles(const Graph& graph, const Plan& plan, const Paths& sounds) {
  for (std::size_t i = 0; i < plan.output_names.size(); ++i) {
    const Step& step = *plan.find(graph.output_named(plan.output_names[i]).node);
    if (step.type().boundary != NodeType::Boundary::output) continue;
    if (step.arguments().flag("places")) add_places(step.outputs()[0]->stream(), sounds[i]);
    if (step.arguments().flag("paths")) add_paths(step, {plan, i}, sounds[i]);
  }
}

void SideFiles::add_places(const Stream& stream, const std::filesystem::path& sound) {
  auto places = StoredPlaces::of(stream);
  if (places && (stream.channels[0].track || is_stream(sound))) {
    print_warning("no file of places is written for a pipe, or for sources that may move");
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
  if (is_stream(sound)) return print_warning("no file of paths is written for a pipe");
  if (!places_.contains(places_beside(sound))) warn_if_stale(places_beside(sound));
  paths_.push_back({paths_beside(sound), std::move(recorder)});
}

Paths SideFiles::names() const {
  Paths all;
  for (const auto& [name, places] : places_) all.push_back(name);
  for (const PathsFile& file : paths_) all.push_back(file.name);
  return all;
}

void SideFiles::refuse_other_contents() const {
  for (const auto& entry : places_)
    refuse_unless_read(entry.first, "places", [&] { StoredPlaces::read(entry.first); });
  for (const PathsFile& file : paths_)
    refuse_unless_read(file.name, "paths", [&] { read_paths(file.name, ignore_warning); });
}

void SideFiles::watch(std::vector<SoundSink>& sinks) {
  for (PathsFile& file : paths_) file.recorder.watch(sinks);
}

void SideFiles::commit() {
  for (const auto& [name, places] : places_) write_text(name, places.yaml());
  for (const PathsFile& file : paths_) write_text(file.name, paths_table(file.recorder.paths()));
}

}  // namespace earfield
