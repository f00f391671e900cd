#include "engine/run/render.h"

#include <deque>

#include "engine/graph/places_file.h"
#include "engine/io/motion_file.h"
#include "engine/io/sound_file.h"
#include "tools/program/console.h"
#include "tools/program/graph_options.h"
#include "tools/program/interrupts.h"
#include "tools/program/output_guard.h"
#include "tools/program/taps.h"

namespace earfield {
namespace {

/// In the order of SampleDepth.
Names depth_names() { return {"auto", "16", "24", "32", "float"}; }

class Render final : public Verb {
 public:
  Usage usage() override {
    return {
        "render",
        "Runs a graph on a sound file",
        graph_.with({
            {"-i,--input", &input_, "FILE", "The sound to read", true},
            {"-o,--output", &output_, "FILE",
             "The sound to write; its extension chooses the format", true},
            {"--pose", &pose_, "CSV", "The head's movement: time,yaw,pitch,roll[,x,y,z]"},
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
        }),
        {"render regions-binaural -i take.wav -o ears.wav --set array=my-array.csv --pose head.csv",
         "render binaural -i voices.wav -o ears.wav --set 'directions=[[60,0],[-90,20]]'",
         "render regions -i take.wav -o regions.wav --tap beams=beams.wav"}};
  }

  void run() override {
    const Graph graph = graph_.load();
    SoundReader reader(input_, block_);
    const PoseLog poses = pose_.empty() ? PoseLog() : read_poses(pose_, print_warning);
    const auto scheduler = make_scheduler(threads_);
    PlanRequest request{.rate = static_cast<double>(reader.rate()),
                        .channels = reader.channels(),
                        .input_name = input_};
    scheduler->configure(request);
    const Paths outputs = add_taps(request);
    Paths inputs{input_, pose_};
    refuse_overwriting(outputs, inputs);
    const Plan plan = prepare(graph, request, reader);
    std::ranges::for_each(plan.warnings, print_warning);
    if (!pose_.empty() && !plan.head_latency)
      print_warning("no node of the graph follows the head, so --pose has no effect");
    std::ranges::copy(files_behind(graph, plan), std::back_inserter(inputs));
    refuse_overwriting(outputs, inputs);
    const std::optional<StoredPlaces> places = places_to_write(graph, plan, inputs);

    catch_interrupts();
    std::deque<SoundWriter> writers;
    std::vector<SoundSink> sinks;
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      const SoundFormat format{reader.rate(), plan.outputs[i]->stream().size(), depth()};
      sinks.emplace_back(
          std::bind_front(&SoundWriter::write, &writers.emplace_back(outputs[i], format, block_)));
    }
    const RenderSummary summary = stream(plan, *scheduler, reader, sinks, poses);
    if (summary.frames == 0) fail("{} has no sound in it", input_);
    // No file takes its name until all are complete.
    std::ranges::for_each(writers, &SoundWriter::finish);
    if (places) write_text(places_beside(output_), places->yaml());
    std::ranges::for_each(writers, &SoundWriter::close);
    if (places)
      print_note(fmt::format("Wrote where each channel is in {}", places_beside(output_).string()));

    warn_of_input(reader, summary, poses);
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      if (writers[i].clipped() == 0) continue;
      print_warning(fmt::format("{}: {} clipped; lower the gain, or write a float WAV",
                                outputs[i].string(), counted(writers[i].clipped(), "sample")));
    }
  }

 private:
  SampleDepth depth() const {
    const Names names = depth_names();
    return static_cast<SampleDepth>(std::ranges::find(names, depth_) - names.begin());
  }

  /// Compiles, with a learning pass for any node that wants one.
  Plan prepare(const Graph& graph, PlanRequest request, const SoundReader& reader) const {
    ProgressBar bar("");
    const Progress progress = [&](std::string_view task, double done) {
      bar.relabel(task);
      bar.show(done);
    };
    request.recording = {input_, {}, progress};
    if (input_ != "-" && std::filesystem::is_regular_file(input_)) {
      request.recording.open = [&] {
        return [&, again = std::make_shared<SoundReader>(input_), done = 0.0](Rows rows) mutable {
          progress("Listening", (done += rows.width) / static_cast<double>(reader.frames() + 1));
          return again->read(rows);
        };
      };
    }
    return compile_with_audible_taps(graph, request);
  }

  std::optional<StoredPlaces> places_to_write(const Graph& graph, const Plan& plan,
                                              const Paths& inputs) const {
    const Stream& stream = plan.outputs[0]->stream();
    auto places = StoredPlaces::of(stream);
    if (!plan.find(graph.output)->arguments().flag("places") || !places) return {};
    if (stream.channels[0].track) {
      print_warning("the sources may move, so no file of their places is written");
      return {};
    }
    const std::filesystem::path file = places_beside(output_);
    refuse_overwriting({file}, inputs);
    try {
      if (exists(file)) StoredPlaces::read(file);
    } catch (const UserError&) {
      fail("the places would go to {}, which holds something else; choose another output",
           file.string());
    }
    return places;
  }

  /// Returns the output's path and then each tap's.
  Paths add_taps(PlanRequest& request) const {
    Paths outputs{output_};
    for (const std::string& tap : taps_) {
      const std::size_t equals = tap.find('=');
      if (equals == std::string::npos) fail("--tap {}: write NODE=FILE", tap);
      request.taps.push_back(tap.substr(0, equals));
      outputs.emplace_back(tap.substr(equals + 1));
    }
    return outputs;
  }

  static RenderSummary stream(const Plan& plan, Scheduler& scheduler, SoundReader& reader,
                              const std::vector<SoundSink>& sinks, const PoseLog& poses) {
    ProgressBar bar("Rendering");
    double done = 0;
    const auto source = [&](Rows rows) {
      throw_if_interrupted();
      if (reader.frames() > 0) bar.show(done / static_cast<double>(reader.frames()));
      done += rows.width;
      return reader.read(rows);
    };
    const RenderSummary summary = render(plan, scheduler, source, sinks, poses);
    throw_if_interrupted();
    return summary;
  }

  void warn_of_input(const SoundReader& reader, const RenderSummary& summary,
                     const PoseLog& poses) const {
    const double seconds = static_cast<double>(summary.frames) / reader.rate();
    if (reader.truncated())
      print_warning(
          fmt::format("{} is cut short; rendered the {:.2f} s that it has", input_, seconds));
    if (summary.wild_samples > 0) {
      print_warning(fmt::format("{} has {} of NaN, infinity or absurd size; each was taken as zero",
                                input_, counted(summary.wild_samples, "sample")));
    }
    if (poses.moves() && poses.keys().back().seconds > 100 * seconds &&
        poses.keys().front().seconds < seconds) {
      print_warning(
          fmt::format("{} runs to {:g} s; if those are milliseconds, head the column 'time (ms)'",
                      pose_, poses.keys().back().seconds));
    }
    if (poses.moves() && poses.keys().front().seconds >= seconds) {
      print_warning(
          fmt::format("{} starts at {} s, after the sound ends, so the head never moves; count its "
                      "times from the start of the sound",
                      pose_, poses.keys().front().seconds));
    }
  }

  GraphOptions graph_;
  std::string input_;
  std::string output_;
  std::string pose_;
  std::string depth_ = "auto";
  Names taps_;
  int block_ = kDefaultBlock;
  int threads_ = std::min(available_threads(), 8);
};

}  // namespace

std::unique_ptr<Verb> render_verb() { return std::make_unique<Render>(); }

}  // namespace earfield
