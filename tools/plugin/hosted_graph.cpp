#include "tools/plugin/hosted_graph.h"

#include "engine/graph/channel_labels.h"
#include "engine/graph/player.h"

namespace earfield {
namespace {

constexpr const char* kRendererNode = "_headphones";
constexpr const char* kRenderedOutput = "_ears";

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
  const YamlSource source = session.source(*catalogue.stock);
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
    request_.channels = error.wanted;
    processor_.emplace(graph, request_, PlayerOptions());
  }
  if (request_.channels < inputs)
    notes_.push_back(
        fmt::format("The graph takes the first {} of the {} inputs.", request_.channels, inputs));
  if (graph.outputs.size() > 1)
    notes_.push_back(fmt::format("Of its outputs, only '{}' is heard.", graph.outputs[0].name));
  if (processor_->output_channels() > kPluginOutputs) render_for_headphones(source, graph);

  const Names warnings = processor_->warnings();
  warnings_.insert(warnings_.end(), warnings.begin(), warnings.end());
  seat_ = processor_->scenery().seat.value_or(Vec3{});
  output_.resize(static_cast<std::size_t>(processor_->output_channels()) * kMostFrames);
  join_controls(session.controls);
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
  control_names_ = names.empty() ? known : names;
  control_names_.resize(std::min(control_names_.size(), controls_.size()));
  for (std::size_t i = 0; i < control_names_.size(); ++i) {
    const std::string& name = control_names_[i];
    controls_[i] = GraphControl::find(processor_->plan(), name);
    if (!controls_[i] && !name.empty())
      warnings_.push_back(fmt::format("control {} does nothing: '{}' is no live parameter; {}",
                                      i + 1, name, suggestion(name, known)));
  }
}

void HostedGraph::process(ConstRows in, Rows out, Pose head,
                          const HostControls& controls) noexcept {
  if (head.position) head.position = seat_ + *head.position;
  processor_->set_pose(head);
  for (int i = 0; i < kGraphControls; ++i) {
    if (controls_[i]) controls_[i]->move_to(controls.graph[i]);
  }
  const Rows given{output_.data(), processor_->output_channels(), in.width};
  processor_->process(in.slice(0, processor_->input_channels()), given);
  for (int c = 0; c < out.count; ++c)
    std::ranges::copy(given.row(std::min(c, given.count - 1)), out[c]);
}

}  // namespace earfield
