#include "tools/cli/graph_options.h"

#include "engine/io/sound_file.h"
#include "tools/cli/console.h"

namespace earfield {

std::filesystem::path shared_folder(const std::string& name) {
  const auto program = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  const auto in_build_tree = program / "share" / name;
  return weakly_canonical(exists(in_build_tree) ? in_build_tree : program / "../share" / name);
}

const Engine& engine() {
  static const Engine standard(shared_folder("earfield"));
  return standard;
}

std::vector<Option> GraphOptions::with(const std::vector<Option>& others) {
  std::vector<Option> options{
      {"GRAPH", &name, "", "A graph file, or a stock graph ('earfield graphs' lists them)", true},
      {"--set", &assignments, "K=V", "Sets PARAM=VALUE or NODE.PARAM=VALUE; may be repeated"}};
  options.insert(options.end(), others.begin(), others.end());
  return options;
}

Graph GraphOptions::load() const {
  return Graph::open({.name = name, .settings = assignments}, catalogue());
}

std::vector<Option> AssumedInput::options() {
  return {{"-i,--input", &file, "FILE", "Takes the rate and the channels from this sound file"},
          {.names = "--rate",
           .target = &rate,
           .value_name = "HZ",
           .help = "The sample rate (48000)",
           .least = 4000,
           .most = 384000},
          {.names = "--channels",
           .target = &channels,
           .value_name = "N",
           .help = "The input's channels (what the graph asks for)",
           .least = 1,
           .most = kMostChannels}};
}

PlanRequest AssumedInput::request() const {
  if (file.empty())
    return {
        .rate = static_cast<double>(rate), .channels = channels, .recording = {.dry_run = true}};
  const SoundReader reader(file);
  return {.rate = static_cast<double>(reader.rate()),
          .channels = reader.channels(),
          .input_name = file,
          .recording = {.file = file, .labels = reader.facts().labels, .dry_run = true}};
}

Plan compile_and_warn(const Graph& graph, const PlanRequest& request) {
  Plan plan = compile(graph, request);
  std::ranges::for_each(plan.warnings, print_warning);
  return plan;
}

}  // namespace earfield
