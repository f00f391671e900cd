#include "tools/lab/ablation/material.h"

#include "engine/graph/arguments.h"
#include "engine/io/array_file.h"
#include "engine/io/motion_file.h"
#include "engine/io/sound_file.h"
#include "tools/lab/simulation/simulate.h"

namespace earfield {

namespace {

/// A scene's or a recording's keys, and the changes to them.
struct Description {
  Description(const Run& run, const Stock& stock) : document(run.scene) {
    const Value name = document.is_scalar() ? document : document.take("scene");
    if (!name.is_null()) {
      for (std::size_t k = 0; k < document.keys.size(); ++k)
        changes.push_back({document.keys[k].text, document.items[k]});
      document = read_versioned(stock.resources(),
                                stock.find(name.text, &kScenes, name.where.folder()), "scene");
    }
    changes.insert(changes.end(), run.scene_settings.begin(), run.scene_settings.end());
    if (!is_recording() && std::ranges::count(changes, "seed", &Override::key) == 0)
      changes.push_back({"seed", Value::scalar(std::to_string(run.seed))});
  }

  bool is_recording() const { return document.find("recording") != nullptr; }

  Value document;
  Overrides changes;
};

Material simulated(Scene scene, const std::function<void()>& heed) {
  Simulation simulation = simulate(scene, [&](double /*done*/) { heed(); });
  Material material{scene.rate, std::move(simulation.microphones)};
  if (scene.has_geometry()) material.array = scene.microphones;
  material.poses = scene.poses;
  if (std::ranges::all_of(scene.sources, &SceneSource::has_place))
    material.ears = std::move(simulation.ears);
  material.dry = scene.dry;
  material.images = RowBuffer(scene.dry.count(), scene.dry.width());
  for (int s = 0; s < scene.dry.count(); ++s) {
    std::ranges::copy(simulation.images[s].row(0), material.images[s]);
    const SceneSource& source = scene.sources[s];
    material.sources.push_back({source.name, source.noise, source.path.points.moves()});
    if (source.has_place())
      material.sources.back().place = std::bind_front(&SceneSource::at, source);
  }
  material.scene = std::move(scene);
  return material;
}

/// The channels that the array's file maps, as the `input` node would take them.
RowBuffer mapped(RowBuffer recording, const std::vector<int>& channels) {
  if (channels.empty()) return recording;
  RowBuffer picked(static_cast<int>(channels.size()), recording.width());
  for (int m = 0; m < picked.count(); ++m) std::ranges::copy(recording.row(channels[m]), picked[m]);
  return picked;
}

Material recorded(Description description, const Stock& stock, const Warn& warn) {
  static const Parameters declared{{.name = "recording", .form = Form::file, .required = true},
                                   {.name = "array", .form = Form::file, .shelf = &kArrays},
                                   {.name = "pose", .form = Form::file},
                                   {.name = "ears", .form = Form::file},
                                   {.name = "sources", .form = Form::file}};
  for (const auto& [key, value] : description.changes) description.document.set(key, value);
  const Arguments args(declared, description.document, "the recording", {&stock, 1, warn});
  Sound sound = read_mended_sound(File::named(args, "recording"), warn);
  Material material{sound.rate, std::move(sound.samples)};
  const auto reference = [&](std::string_view key) {
    if (!args.has(key)) return RowBuffer();
    const Sound other = read_mended_sound(File::named(args, key), warn);
    if (other.rate != material.rate || other.samples.width() < material.microphones.width())
      args.refuse(key, fmt::format("'{}' must have the recording's rate, and be as long", key));
    return first_frames(other.samples.rows(), material.microphones.width());
  };
  if (args.has("array")) {
    const ArrayDescription array = describe_array(args, warn, material.microphones.count());
    material.array = array.microphones;
    const std::vector<int> channels = array.channels_among(material.microphones.count());
    material.microphones = mapped(std::move(material.microphones), channels);
  }
  if (args.has("pose")) material.poses = read_poses(File::named(args, "pose"), warn);
  material.ears = reference("ears");
  if (args.has("ears") && material.ears.count() != 2)
    args.refuse("ears", "'ears' must have two channels");
  material.dry = material.images = reference("sources");
  for (int s = 1; s <= material.dry.count(); ++s) material.sources.push_back({std::to_string(s)});
  return material;
}

}  // namespace

Material Material::of(const Run& run, const Stock& stock, const Warn& warn,
                      const std::function<void()>& heed) {
  const Description description(run, stock);
  if (description.is_recording()) return recorded(description, stock, warn);
  return simulated(Scene::from(description.document, stock, description.changes, warn), heed);
}

Fingerprint Material::fingerprint(const Run& run, const Stock& stock) {
  const Description description(run, stock);
  Fingerprint print;
  print.add(description.document);
  for (const auto& [key, value] : description.changes) print.add(key).add(value);
  for (const std::string& name : stock.names(kArrays)) print.add_file(stock.path(kArrays, name));
  return print;
}

}  // namespace earfield
