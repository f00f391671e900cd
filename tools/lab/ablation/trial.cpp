#include "tools/lab/ablation/trial.h"

#include <ctime>

#include "engine/host/path_recorder.h"
#include "engine/host/render.h"
#include "engine/io/array_file.h"
#include "engine/io/flat_yaml.h"
#include "engine/io/motion_file.h"
#include "engine/io/own_binary.h"
#include "engine/io/pending_file.h"
#include "engine/io/sound_file.h"
#include "faust/kernels.h"
#include "tools/lab/metrics/likeness.h"
#include "tools/lab/simulation/simulate.h"

namespace earfield {

namespace {

constexpr double kClipSeconds = 8;

Value document_of(const Run& run, const Stock& stock) {
  if (!run.graph.is_scalar()) return run.graph;
  return read_versioned(stock.resources(),
                        stock.find(run.graph.text, &kGraphs, run.graph.where.folder()), "graph");
}

/// The run's settings for a node that it replaces go to the new one, but for those that only the
/// old type takes. A grid's outrank the replacement's own, and others do not.
void carry_settings(const Run& run, const std::string& node, const NodeType& from,
                    const NodeType& to, Value& arguments) {
  const Value own = arguments;
  for (const auto& [key, value] : run.settings) {
    if (!key.starts_with(node + ".")) continue;
    const std::string parameter = key.substr(node.size() + 1);
    const auto takes = [&](const NodeType& type) {
      return std::ranges::count(type.parameters, parameter, &Parameter::name) > 0;
    };
    const bool in_grid = std::ranges::count(run.grid, key, &Run::Setting::first) > 0;
    if ((takes(to) || !takes(from)) && (in_grid || own.find(parameter) == nullptr))
      arguments.set(parameter, value);
  }
}

void replace(const Run& run, Graph& graph, const Value& name, Value entry) {
  try {
    GraphNode& node = graph.nodes[graph.find(name.text).node];
    const Value type_name = entry.is_scalar() ? std::exchange(entry, {}) : entry.take("type");
    const Registry& registry = *graph.catalogue.registry;
    const NodeType* type = registry.find(type_name.text);
    if (type == nullptr)
      fail("unknown type '{}'; {}", type_name.excerpt(),
           suggestion(type_name.text, names_of(registry.types())));
    if (type->inputs.size() > node.type->inputs.size() ||
        type->outputs.size() < node.type->outputs.size() ||
        node.type->boundary != NodeType::Boundary::none)
      fail("the ports of '{}' do not fit where '{}' is", type->name, node.name);
    // A type with fewer inputs takes the first.
    if (!type->inputs.back().many) node.inputs.resize(type->inputs.size());
    for (Connection& input : node.inputs)
      input.port = std::min(input.port, static_cast<int>(type->inputs.size()) - 1);
    carry_settings(run, name.text, *node.type, *type, entry);
    node.type = type;
    node.arguments = std::move(entry);
  } catch (const UserError& error) {
    name.where.refuse(error.what());
  }
}

/// `facts` are params that the scene supplies, to graphs that have them.
Graph graph_of(const Run& run, const Catalogue& catalogue, Overrides facts) {
  const Value document = document_of(run, *catalogue.stock);
  const Value* params = document.find("params");
  std::erase_if(facts, [&](const Override& fact) {
    return params == nullptr || params->find(fact.key) == nullptr;
  });
  facts.insert(facts.end(), run.settings.begin(), run.settings.end());
  Graph graph = Graph::from(document, catalogue, facts);
  for (std::size_t k = 0; k < run.replacements.keys.size(); ++k)
    replace(run, graph, run.replacements.keys[k], run.replacements.items[k]);
  for (GraphNode& node : graph.nodes) {
    if (std::ranges::count(node.type->parameters, "seed", &Parameter::name) > 0 &&
        node.arguments.find("seed") == nullptr)
      node.arguments.set("seed", Value::scalar(std::to_string(run.seed)));
  }
  return graph;
}

Vec3 centre_of(const Material& material) {
  return material.array.empty() ? Vec3{} : MicArray(material.array).centre();
}

/// Each source's direction from the array, as `place` takes paths.
Value paths_of(const Material& material) {
  constexpr double kStep = 0.05;
  Names paths;
  for (const Evidence::Source& source : material.sources) {
    if (!source.place) return {};
    Names rows;
    double azimuth = 0;
    for (int step = 0; step <= (source.moves ? material.dry.width() / (kStep * material.rate) : 0);
         ++step) {
      const Vec3 towards = source.place(step * kStep).seen_from(centre_of(material));
      azimuth += std::remainder(azimuth_degrees(towards) - azimuth, 360);
      rows.push_back(fmt::format("[{:.2f}, {:.2f}, {:.2f}]", step * kStep, azimuth,
                                 elevation_degrees(towards)));
    }
    paths.push_back("[" + joined(rows, ", ") + "]");
  }
  return parse_yaml("[" + joined(paths, ", ") + "]", {});
}

const RowBuffer& input_of(const Run& run, const Material& material) {
  if (run.input == Run::Input::microphones) return material.microphones;
  const RowBuffer& input = run.input == Run::Input::dry ? material.dry : material.ears;
  if (input.count() == 0)
    fail("the scene has no {} to give as the input",
         run.input == Run::Input::dry ? "sources" : "ears");
  return input;
}

double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// The start of the sound, scaled clear of clipping.
void write_clips(std::initializer_list<std::filesystem::path> paths, ConstRows sound, int rate) {
  RowBuffer clip =
      first_frames(sound, std::min(sound.width, static_cast<int>(kClipSeconds * rate)));
  kernels().scale(clip[0], 0.5F / std::max(peak_of(clip.rows()), 1e-9F), clip[0],
                  clip.rows().size());
  for (const auto& path : paths) write_sound(path, clip.rows(), rate);
}

/// Variants give their sources in any order, so each plays the one that is most like the first.
void write_clips_of(const Evidence& evidence, const std::filesystem::path& folder) {
  ConstRows heard = evidence.ears ? evidence.ears : evidence.apart.slice(0, 1);
  ConstRows truth = evidence.true_ears;
  if (!evidence.ears) {
    truth = evidence.images ? evidence.images.slice(0, 1) : ConstRows();
    const auto length =
        static_cast<std::size_t>(std::min<double>(heard.width, kClipSeconds * evidence.rate));
    double best = -1;
    for (int c = 0; truth && c < evidence.apart.count; ++c) {
      const double own = likeness(evidence.apart.row(c).first(length), truth.row(0), evidence.rate);
      if (own > best) std::tie(best, heard) = std::pair(own, evidence.apart.slice(c, 1));
    }
  }
  const auto rate = static_cast<int>(evidence.rate);
  write_clips({folder / kOutputClip, folder / kLosslessOutputClip}, heard, rate);
  if (truth) write_clips({folder / kTruthClip, folder / kLosslessTruthClip}, truth, rate);
}

void describe_apart(const RowBuffer& sound, const Stream& stream, const std::vector<Path>& paths,
                    Evidence& evidence) {
  evidence.apart = sound.rows();
  for (const Channel& channel : stream.channels) {
    if (stream.has_places()) evidence.places.push_back(channel.place);
    evidence.located = channel.located;
    if (channel.located && channel.track && !channel.place.is_position()) evidence.paths = paths;
  }
}

ConstRows if_any(const RowBuffer& sound) { return sound.count() > 0 ? sound.rows() : ConstRows(); }

}  // namespace

std::string fingerprint_of(const Run& run, const Names& metrics, const Catalogue& catalogue) {
  Fingerprint print = Material::fingerprint(run, *catalogue.stock);
  print.add_file(own_binary())
      .add(joined(metrics, " "))
      .add(run.sources_at)
      .add(std::to_string(static_cast<int>(run.input)));
  // A setting that only repeats a default still overrides what the scene would supply.
  for (const Override& setting : run.settings) print.add(setting.key);
  const Graph graph = graph_of(run, catalogue, {});
  print.add(graph.settings);
  for (const GraphNode& node : graph.nodes) {
    print.add(node.name).add(node.type->name).add(node.type->revision).add(node.arguments);
    if (node.type->name == "faust") print.add_faust_imports(node.arguments);
    for (const Connection& input : node.inputs) print.add(input.source.text);
  }
  return print.text();
}

std::vector<Score> try_out(const Run& run, const Material& material, const Names& metrics,
                           const Catalogue& catalogue, const std::filesystem::path& folder,
                           bool clips, const Warn& warn, const std::function<void()>& heed) {
  Overrides facts;
  if (!material.array.empty()) {
    write_text(folder / "array.csv", array_table(material.array));
    facts.push_back({"array", Value::scalar(folder / "array.csv")});
  }
  if (!material.poses.keys().empty()) write_text(folder / "pose.csv", pose_table(material.poses));
  if (run.input == Run::Input::dry) facts.push_back({"paths", paths_of(material)});
  const Graph graph = graph_of(run, catalogue, facts);
  if (graph.outputs.size() > 1)
    warn(fmt::format("a study scores one output, so only '{}' of {} counts", graph.outputs[0].name,
                     listed(names_of(graph.outputs))));
  const RowBuffer& input = input_of(run, material);

  Evidence evidence{static_cast<double>(material.rate),
                    material.sources,
                    if_any(material.dry),
                    if_any(material.images),
                    centre_of(material),
                    run.input == Run::Input::dry};
  std::vector<Stream> streams;
  Scenery scenery;
  MemoryRender options{.poses = material.poses,
                       .outputs = {graph.outputs[0].name},
                       .prepare = [&](const Processor& processor) {
                         const Plan& plan = processor.plan();
                         write_text(folder / "graph.yaml", flat_yaml(graph, plan, folder));
                         for (const auto& output : plan.outputs)
                           streams.push_back(output->stream());
                         scenery = plan.scenery();
                         evidence.latency_seconds = plan.latency() / evidence.rate;
                       }};
  options.warn = warn;
  options.progress = [&](std::string_view /*task*/, double /*done*/) { heed(); };
  std::optional<PathRecorder> recorder;
  options.watch = [&](const Plan& plan, std::vector<SoundSink>& sinks) {
    recorder.emplace(plan, sinks.size() - 1).watch(sinks);
  };
  if (!run.sources_at.empty()) options.taps = {run.sources_at};
  const double start = thread_seconds();
  const std::vector<RowBuffer> outputs =
      render_in_memory(graph, input.rows(), material.rate, options);
  evidence.processor_seconds = thread_seconds() - start;
  evidence.seconds = input.width() / evidence.rate;
  write_sound(folder / "output.wav", outputs[0].rows(), material.rate);

  if (peak_of(outputs[0].rows()) == 0) fail("the output is silent");

  RowBuffer played;
  evidence.true_ears = if_any(material.ears);
  if (streams[0].all(Channel::Role::loudspeaker)) {
    if (!material.scene || scenery.loudspeakers.empty())
      fail(
          "loudspeaker feeds can be scored only in a simulated scene, with the loudspeakers' "
          "positions");
    if (streams[0].size() != std::ssize(scenery.loudspeakers))
      fail("there are {}, but the graph gives {}",
           counted(std::ssize(scenery.loudspeakers), "loudspeaker"),
           counted(streams[0].size(), "feed"));
    played = play_back(*material.scene, scenery.loudspeakers, outputs[0]);
    evidence.ears = played.rows();
    if (run.input != Run::Input::microphones && input.count() == 2)
      evidence.true_ears = input.rows();
  } else if (streams[0].size() == 2 &&
             (streams[0].all(Channel::Role::ear) || streams[0].all(Channel::Role::microphone))) {
    evidence.ears = outputs[0].rows();
  }
  if (!evidence.ears || !run.sources_at.empty())
    describe_apart(outputs.back(), streams.back(), recorder->paths(), evidence);

  if (clips) write_clips_of(evidence, folder);
  return score(evidence, metrics);
}

}  // namespace earfield
