#include "tools/plugin/hosted_graph.h"

#include "engine/graph/channel_labels.h"
#include "engine/graph/graph_params.h"
#include "engine/graph/player.h"

namespace earfield {
namespace {

constexpr const char* kRendererNode = "_headphones";
constexpr const char* kRenderedOutput = "_ears";

/// Takes out the settings of an HRTF set, if the graph has no params for them.
Names take_hrtf_settings(YamlSource& source) {
  const Names params = names_of(GraphParams::of(source).params);
  const auto taken =
      std::ranges::stable_partition(source.settings, [&](const std::string& setting) {
        const std::string key = Override::parse(setting).key;
        return (key != "hrtf" && key != "equalise") || std::ranges::count(params, key) > 0;
      });
  Names settings(taken.begin(), taken.end());
  source.settings.erase(taken.begin(), taken.end());
  return settings;
}

/// The graph with the node `renderer`, which is YAML, after its output `output`.
Graph rendered_by(const std::string& renderer, const std::string& output, const YamlSource& source,
                  const Catalogue& catalogue) {
  Value document = parse_versioned(source, "graph");
  Value& nodes = *document.find("nodes");
  const Location where = Location::in("the plug-in's renderer", "/");
  nodes.set(kRendererNode, parse_yaml(fmt::format("{{{}, in: {}}}", renderer, output), where));
  nodes.set(kRenderedOutput,
            parse_yaml(fmt::format("{{type: output, in: {}}}", kRendererNode), where));
  return Graph::from(document, catalogue, parse_overrides(source.settings));
}

}  // namespace

HostedGraph::HostedGraph(const Session& session, const Catalogue& catalogue, int inputs,
                         double rate) {
  if (session.channels < 0 || session.channels > inputs)
    fail("this plug-in has {} inputs, so the graph cannot have {}", inputs, session.channels);
  YamlSource source = session.source(*catalogue.stock);
  const Names hrtf_settings = take_hrtf_settings(source);
  const Graph graph = Graph::open(source, catalogue);
  request_ = {.rate = rate,
              .channels = session.channels > 0 ? session.channels : inputs,
              .input_name = "the plug-in's input",
              .outputs = {graph.outputs[0].name},
              .realtime = true};
  try {
    processor_.emplace(graph, request_, PlayerOptions());
  } catch (const WrongChannelCount& error) {
    if (session.channels > 0 || error.wanted > inputs) throw;
    load_fewer(graph, error.wanted);
  }
  if (request_.channels < inputs)
    notes_.push_back(
        fmt::format("The graph takes the first {} of the {} inputs.", request_.channels, inputs));
  if (graph.outputs.size() > 1)
    notes_.push_back(fmt::format("Of its outputs, only '{}' is heard.", graph.outputs[0].name));
  for (const std::string& setting : hrtf_settings)
    source.settings.push_back(fmt::format("{}.{}", kRendererNode, trimmed(setting)));
  if (processor_->output_channels() > kPluginOutputs) render_for_headphones(source, graph);
  if (!hrtf_settings.empty() && request_.outputs[0] != kRenderedOutput)
    notes_.emplace_back("It has no use for the HRTF set.");

  seat_ = processor_->scenery().seat.value_or(Vec3{});
  output_.resize(static_cast<std::size_t>(processor_->output_channels()) * kMostFrames);
  join_controls(session.controls);
}

void HostedGraph::load_fewer(const Graph& graph, int least) {
  while (!processor_) {
    try {
      request_.channels = std::max(least, request_.channels - 1);
      processor_.emplace(graph, request_, PlayerOptions());
    } catch (const UserError&) {
      if (request_.channels == least) throw;
    }
  }
}

void HostedGraph::render_for_headphones(const YamlSource& source, const Graph& graph) {
  const Stream stream = processor_->plan().outputs[0]->stream();
  const auto ambisonic = AmbisonicChannels::among(stream.labels());
  if (graph.listeners.size() > 1 || !(ambisonic || stream.has_places())) {
    return warnings_.push_back(fmt::format("the graph gives {}, and only the first two are heard",
                                           describe_channels(stream)));
  }
  const std::string renderer =
      ambisonic ? "graph: magls-binaural, calibrate: false, array: " + ambisonic->format
                : "graph: binaural";
  request_.outputs = {kRenderedOutput};
  processor_.emplace(rendered_by(renderer, graph.outputs[0].node, source, graph.catalogue),
                     request_, PlayerOptions());
  notes_.push_back(fmt::format("Its {} are rendered for headphones.", describe_channels(stream)));
}

void HostedGraph::join_controls(const Names& names) {
  const Names known = live_parameter_names(processor_->plan());
  control_names_ = names.empty() ? live_parameter_names(processor_->plan(), false) : names;
  control_warnings_.clear();
  control_names_.resize(std::min(control_names_.size(), controls_.size()));
  for (std::size_t i = 0; i < control_names_.size(); ++i) {
    const std::string& name = control_names_[i];
    controls_[i] = GraphControl::find(processor_->plan(), name);
    if (!controls_[i] && !name.empty())
      control_warnings_.push_back(
          fmt::format("control {} does nothing: '{}' is no live parameter; {}", i + 1, name,
                      suggestion(name, known)));
  }
}

void HostedGraph::refill_controls(std::bitset<kGraphControls> in_use) {
  Names names = control_names_;
  names.resize(kGraphControls);
  Names free = live_parameter_names(processor_->plan(), false);
  std::erase_if(free, [&](const std::string& name) { return std::ranges::count(names, name) > 0; });
  auto next = free.begin();
  for (int i = 0; i < kGraphControls; ++i) {
    if (controls_[i]) continue;
    if (in_use[i] && !names[i].empty())
      notes_.push_back(
          fmt::format("Control {} moved '{}', and now does nothing.", i + 1, names[i]));
    names[i] = in_use[i] || next == free.end() ? "" : *next++;
  }
  join_controls(names);
}

Names HostedGraph::warnings() const {
  Names all = processor_->warnings();
  for (const Names* own : {&warnings_, &control_warnings_})
    all.insert(all.end(), own->begin(), own->end());
  return all;
}

void HostedGraph::process(ConstRows in, Rows out, Pose head,
                          const HostControls& controls) noexcept {
  if (head.position) head.position = seat_ + *head.position;
  processor_->set_pose(head);
  if (std::exchange(positions_, controls.graph) != controls.graph)
    GraphControl::move_all(controls_, positions_);
  const Rows given{output_.data(), processor_->output_channels(), in.width};
  processor_->process(in.slice(0, processor_->input_channels()), given);
  for (int c = 0; c < out.count; ++c)
    std::ranges::copy(given.row(std::min(c, given.count - 1)), out[c]);
}

}  // namespace earfield
