#include "engine/host/render.h"

#include <csignal>
#include <deque>

#include "engine/graph/channel_labels.h"
#include "engine/host/host_threads.h"
#include "engine/host/show/replay.h"
#include "engine/io/sound_file.h"
#include "engine/io/sound_outlet.h"
#include "tools/cli/console.h"
#include "tools/cli/graph_options.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/output_guard.h"
#include "tools/cli/render_input.h"
#include "tools/cli/render_outputs.h"
#include "tools/cli/side_files.h"

namespace earfield {
namespace {

/// In the order of SampleDepth.
Names depth_names() { return {"auto", "16", "24", "32", "float"}; }

void warn_of_faults(const SoundWriter& writer, const std::filesystem::path& file) {
  std::ranges::for_each(writer.doubts(), print_warning);
  if (writer.clipped() > 0) {
    print_warning(fmt::format("{}: {} clipped; lower the gain, or write a float WAV", file.string(),
                              counted(writer.clipped(), "sample")));
  } else if (writer.peak() > 1) {
    print_warning(
        fmt::format("{} peaks {:.1f} dB over full scale, and will clip when played; lower the gain",
                    file.string(), 20 * std::log10(writer.peak())));
  } else if (writer.peak() == 0) {
    print_warning(file.string() + " is silent");
  }
}

class Render final : public Verb {
 public:
  Usage usage() override {
    std::vector<Option> options = graph_.with(input_.options());
    options.insert(
        options.end(),
        {
            {"-o,--output", &outputs_, "FILE",
             "The sound or video to write, in the format of its extension, or - for WAV to a pipe. "
             "Several "
             "outputs go side by side, or each to its own NAME=FILE",
             true},
            {"--automation", &automation_file_, "CSV",
             "Changes parameters, moves sources and recalls cues: time,control,value[,fade]"},
            {"--cues", &cues_, "YAML", "The cues that it recalls (GRAPH.cues.yaml)"},
            {"--tap", &taps_, "NODE=FILE", "Also writes a node's output; may be repeated"},
            {.names = "--depth",
             .target = &depth_,
             .help = "Bits in a sample (float where the format has it)",
             .choices = depth_names()},
            {.names = "--block",
             .target = &block_,
             .value_name = "N",
             .help = "Frames read and written at a time; the result is the same",
             .least = 1,
             .most = 1 << 20},
            {.names = "--threads",
             .target = &threads_,
             .value_name = "N",
             .help = "Threads to use (the processors, up to 8); the result is the same",
             .least = 1,
             .most = 64},
        });
    return {
        "render",
        "Runs a graph on a sound file",
        options,
        {"render array-binaural -i take.wav -o ears.wav --set array=my-array.csv --pose head.csv",
         "render binaural -i voices.wav -o ears.wav --set 'directions=[[60,0],[-90,20]]'",
         "render array-ambix -i clip.mov -o 360.mp4 --set array=my-array.csv --set order=1",
         "render regions -i take.wav -o regions.wav --tap beams=beams.wav",
         ("render array-binaural -i take.wav --set 'listeners=[anna,ben]' --pose anna=a.csv --pose "
          "ben=b.csv -o anna=a.wav -o ben=b.wav")}};
  }

  void run() override {
    Graph graph = Graph::open(first_graph(), catalogue());
    input_.open(block_);
    ProgressBar bar("");
    const Progress progress = [&](std::string_view task, double done) { bar.show(task, done); };
    PlanRequest request = input_.request(progress);
    request.lanes = threads_;
    const Paths outputs = route_outputs(outputs_, taps_, graph, request);
    refuse_overwriting(outputs, input_.files());
    if (automation_) request.least_latency = check_automation(graph, request);
    Processor processor(graph, request, {});
    const Plan& plan = processor.plan();
    std::ranges::for_each(processor.warnings(), print_warning);
    note_loudspeakers(plan);
    input_.steer(processor);
    Paths inputs = input_.files();
    std::ranges::copy(files_behind(graph, plan), std::back_inserter(inputs));
    std::ranges::copy(automation_inputs_, std::back_inserter(inputs));
    refuse_overwriting(outputs, inputs);
    SideFiles side_files(graph, plan, outputs);
    Paths written = outputs;
    std::ranges::copy(side_files.names(), std::back_inserter(written));
    refuse_overwriting(written, inputs);
    side_files.refuse_other_contents();
    if (automation_ && automation_->swaps() && !(taps_.empty() && side_files.names().empty()))
      fail("{} changes the graph, which a --tap or a file of places cannot follow",
           automation_file_);

    catch_interrupts();
    std::signal(SIGPIPE, SIG_IGN);
    std::deque<SoundWriter> writers;
    std::vector<SoundSink> sinks;
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      const Stream& stream = plan.outputs[i]->stream();
      const SoundFormat format{
          input_.rate(),   stream.size(),    depth(),
          stream.labels(), input_.picture(), stream.has_places() ? mask_of(stream.labels()) : 0};
      sinks.emplace_back(
          std::bind_front(&SoundWriter::write, &writers.emplace_back(outputs[i], format, block_)));
    }
    side_files.watch(sinks);
    const std::int64_t frames = play(processor, input_.source(progress), sinks);
    throw_if_interrupted();
    input_.check_after(processor, frames);
    for (const Alarm& alarm : processor.alarms()) print_warning(alarm.message);
    // No file takes its name until all are complete.
    std::ranges::for_each(writers, &SoundWriter::finish);
    side_files.commit();
    std::ranges::for_each(writers, &SoundWriter::close);
    for (const std::filesystem::path& file : side_files.names())
      print_note("Wrote where each channel is in " + file.string());
    for (std::size_t i = 0; i < outputs.size(); ++i) warn_of_faults(writers[i], outputs[i]);
  }

 private:
  YamlSource first_graph() {
    YamlSource given{.name = graph_.name, .settings = graph_.assignments};
    if (automation_file_.empty() && !cues_.empty()) fail("--cues goes with --automation");
    if (automation_file_.empty()) return given;
    if (cues_.empty()) cues_ = usual_cue_file(graph_.name);
    YamlSource first = automation_.emplace(automation_file_, cues_, print_warning)
                           .begin_with(given, print_warning);
    automation_inputs_ = {automation_file_, cues_, graph_.name, first.name};
    return first;
  }

  /// One that the automation changes to, with the outputs of the first.
  Graph later_graph(const YamlSource& source) const {
    Graph graph = Graph::open(source, catalogue());
    PlanRequest unused;
    route_outputs(outputs_, {}, graph, unused);
    return graph;
  }

  int check_automation(const Graph& graph, PlanRequest request) {
    const Plan first = trial_plan(graph, request);
    request.taps.clear();
    const auto build = [&](const YamlSource& source) {
      request.previous = &first;
      const Graph later = later_graph(source);
      Plan plan = trial_plan(later, request);
      std::ranges::copy(files_behind(later, plan), std::back_inserter(automation_inputs_));
      return plan;
    };
    return automation_->check(first, build, print_warning);
  }

  std::int64_t play(Processor& processor, const SoundSource& source,
                    const std::vector<SoundSink>& sinks) const {
    if (!automation_) return render(processor, source, sinks);
    Replay replay(*automation_, processor, std::bind_front(&Render::later_graph, this),
                  print_warning);
    const std::int64_t frames = render(processor, source, sinks, [&] { replay.advance(); });
    replay.finish();
    return frames;
  }

  SampleDepth depth() const {
    const Names names = depth_names();
    return static_cast<SampleDepth>(std::ranges::find(names, depth_) - names.begin());
  }

  GraphOptions graph_;
  RenderInput input_;
  Names outputs_;
  std::string depth_ = "auto";
  Names taps_;
  std::string automation_file_;
  std::string cues_;
  std::optional<Automation> automation_;
  /// All that it reads.
  Paths automation_inputs_;
  int block_ = kDefaultBlock;
  int threads_ = default_render_threads();
};

}  // namespace

std::unique_ptr<Verb> render_verb() { return std::make_unique<Render>(); }

}  // namespace earfield
