#include "engine/host/host_threads.h"
#include "engine/io/array_file.h"
#include "engine/io/pending_file.h"
#include "tools/lab/ablation/study_results.h"
#include "tools/python/arrays.h"
#include "tools/python/bindings.h"

namespace earfield::python {
namespace {

using namespace py::literals;

py::dict simulate_scene(Workspace& workspace, const YamlSource& source,
                        const py::object& progress) {
  SimulatedScene scene;
  const auto report = [&](double done) { workspace.caller.report("Simulating", done); };
  workspace.caller.run([&] { scene = workspace.engine.simulate(source, workspace.warn, report); },
                       progress);
  py::dict images;
  Stream sources;
  for (SimulatedScene::Source& each : scene.sources) {
    images[each.name.c_str()] = Block::of(std::exchange(each.image, {}).rows());
    sources.channels.push_back(each.place ? Channel::source(*each.place) : Channel());
  }
  Stream microphones;
  for (const Microphone& microphone : scene.array)
    microphones.channels.push_back({.role = Channel::Role::microphone, .microphone = microphone});
  if (!scene.array.empty()) sources.seat = MicArray(scene.array).centre();
  py::list poses;
  for (const auto& [seconds, pose] : scene.poses.keys()) {
    const auto [yaw, pitch, roll] = pose.orientation.angles();
    py::list row = py::cast(std::array{seconds, yaw, pitch, roll});
    if (const auto at = pose.position) row += py::cast(std::array{at->x, at->y, at->z});
    poses.append(row);
  }
  return py::dict("rate"_a = scene.rate, "mics"_a = Block::of(scene.microphones.rows()),
                  "ears"_a = Block::of(scene.ears.rows()), "dry"_a = Block::of(scene.dry.rows()),
                  "images"_a = images, "sources"_a = description_of(sources, scene.rate),
                  "microphones"_a = description_of(microphones, scene.rate),
                  "array"_a = array_table(scene.array), "pose"_a = poses);
}

/// Rows of [azimuth, elevation] or of [x, y, z].
using PlaceRows = std::vector<std::vector<double>>;

std::vector<Place> places_in(const PlaceRows& rows) {
  std::vector<Place> places;
  for (const std::vector<double>& row : rows)
    places.push_back(row.size() == 3 ? Place{Place::Kind::position, {row[0], row[1], row[2]}}
                                     : Place{Place::Kind::direction, direction(row[0], row[1])});
  return places;
}

py::dict score_arrays(Workspace& workspace, const py::buffer& sound, const py::buffer& truth,
                      double rate, int kind, const Names& metrics, const PlaceRows& places,
                      const PlaceRows& true_places) {
  const SoundArray ours(sound);
  const SoundArray real(truth);
  const ScoreOptions options{.kind = static_cast<ScoreOptions::Kind>(kind),
                             .metrics = metrics,
                             .places = places_in(places),
                             .true_places = places_in(true_places),
                             .warn = workspace.warn};
  std::vector<Measurement> measurements;
  workspace.caller.run(
      [&] { measurements = score(ours.rows().rows(), real.rows().rows(), rate, options); },
      py::none());
  py::dict values;
  for (const Measurement& each : measurements) values[each.metric.c_str()] = each.value;
  return values;
}

/// As results.csv has them.
py::list rows_of(const std::vector<Outcome>& outcomes) {
  py::list rows;
  for (const Outcome& outcome : outcomes) {
    const Run& run = *outcome.run;
    for (const auto& [name, value] : outcome.scores) {
      py::dict row("scene"_a = run.scene_name, "variant"_a = run.variant_name);
      for (const auto& [key, label] : run.grid) row[key.c_str()] = label;
      if (!run.take.empty()) row["take"] = run.take;
      row["seed"] = run.seed;
      row["metric"] = name;
      row["value"] = value;
      row["unit"] = metric_named(name).unit;
      if (run.published.contains(name)) row["published"] = run.published.at(name);
      rows.append(row);
    }
  }
  return rows;
}

/// The rows, the table that the program prints, and the failures.
py::tuple ablate(Workspace& workspace, const YamlSource& source, const std::string& folder,
                 int jobs, const py::object& progress) {
  Caller& caller = workspace.caller;
  const Catalogue& catalogue = workspace.engine.catalogue();
  Study study;
  std::vector<Outcome> outcomes;
  std::vector<SceneSummary> scenes;
  const auto run = [&] {
    study = source.text ? Study::from(parse_versioned(source, "study"), "study", *catalogue.stock)
                        : Study::load(source.name, *catalogue.stock);
    make_folder(folder);
    caller.report("Running", 0);
    outcomes = run_study(study, catalogue,
                         {.folder = folder,
                          .jobs = jobs > 0 ? jobs : available_threads(),
                          .warn = workspace.warn,
                          .progress = [&](double done) { caller.report("Running", done); },
                          .heed = [&] { caller.heed(); }});
    scenes = summarise(outcomes);
    write_text(std::filesystem::path(folder) / "results.csv", results_csv(outcomes));
    write_report(study, scenes, folder);
  };
  caller.run(run, progress);
  return py::make_tuple(rows_of(outcomes), terminal_table(scenes),
                        failures_in(scenes, workspace.warn));
}

}  // namespace

void bind_lab(py::module_& module) {
  module.def("simulate", simulate_scene);
  module.def("score", score_arrays);
  module.def("ablate", ablate);
}

}  // namespace earfield::python
