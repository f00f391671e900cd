#include <csignal>
#include <random>

#include <nlohmann/json.hpp>

#include "engine/graph/channel_labels.h"
#include "engine/host/host_threads.h"
#include "engine/io/pending_file.h"
#include "engine/io/places_file.h"
#include "tools/cli/console.h"
#include "tools/cli/graph_options.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/publish/site_draft.h"
#include "tools/cli/publish/tiled_video.h"
#include "tools/cli/publish/transport_options.h"
#include "tools/cli/render_input.h"

namespace earfield {
namespace {

/// Short, so that a seek starts soon; an hour is 1800 files.
constexpr int kPacketsInSegment = 100;

/// Numbered files, which a server need not cut into ranges.
class SegmentWriter {
 public:
  SegmentWriter(const SiteDraft& site, std::string folder)
      : site_(site), folder_(std::move(folder)) {}

  void add(const std::string& packet) {
    segment_ += packet;
    bytes_ += std::ssize(packet);
    if (++packets_ % kPacketsInSegment == 0) flush();
  }
  void flush() {
    if (segment_.empty()) return;
    site_.add(fmt::format("{}/{}.bin", folder_, (packets_ - 1) / kPacketsInSegment), segment_);
    segment_.clear();
  }
  std::int64_t packets() const { return packets_; }
  double kilobits_a_second() const {
    return 8e-3 * static_cast<double>(bytes_) * OpusPacker::kRate /
           static_cast<double>(packets_ * OpusPacker::kFrames);
  }

 private:
  const SiteDraft& site_;
  std::string folder_;
  std::string segment_;
  std::int64_t packets_ = 0;
  std::int64_t bytes_ = 0;
};

bool has_stored_places(const std::filesystem::path& sound) {
  try {
    return !StoredPlaces::read(places_beside(sound)).places.empty();
  } catch (const UserError&) {
    return false;
  }
}

class Publish final : public Verb {
 public:
  Usage usage() override {
    std::vector<Option> options{
        input_.options()[0],
        {"-o,--output", &folder_, "DIR", "The folder, for any static web server to host", true},
        {"--video", &video_file_, "FILE",
         "A 360-degree (equirectangular) video that starts with the sound (the input's own)"},
        {"--graph", &graph_.name, "GRAPH",
         "What is to be heard; it is run as far as the node that follows the head "
         "(array-binaural; slp-render for what slp-encode wrote; binaural for a mix)"},
        graph_.with({})[1],
        {"--title", &title_, "TEXT", "The page's heading (the input's name)"}};
    std::ranges::copy(transport_.options(), std::back_inserter(options));
    return {"publish",
            "Makes a web page on which anyone hears a recording with their own head",
            options,
            {"publish -i take.wav -o site --set array=my-array.csv",
             "publish -i take.wav --video sphere.mp4 -o site --set array=my-array.csv --ambix 3",
             "publish -i take.wav -o site --graph regions-binaural --set array=my-array.csv",
             "publish -i ambix-360.mp4 -o site --set array=ambix"}};
  }

  void run() override {
    if (!has_web_parts()) fail("{}", lacking_web_parts("'publish'"));
    input_.open(kDefaultBlock);
    if (graph_.name.empty()) graph_.name = usual_graph();
    const TransportGraph cut = TransportGraph::cut(graph_.load(), transport_.ambix_order);
    for (const char* name : {"distance", "positions"}) {
      if (const Value* given = cut.renderer.arguments.find(name);
          given != nullptr && !given->is_null())
        print_warning(fmt::format(
            "'{}' has no effect: a page's listener cannot walk in an array's field", name));
    }
    const std::optional<TiledVideo> video = chosen_video();
    ProgressBar bar("");
    const Progress progress = [&](std::string_view task, double done) { bar.show(task, done); };
    PlanRequest request = input_.request(progress);
    request.lanes = default_render_threads();
    Processor processor(cut.analysis, request, {});
    std::ranges::for_each(processor.warnings(), print_warning);
    note_loudspeakers(processor.plan());
    const TransportFormat format(cut, processor.plan());

    Paths inputs = input_.files();
    std::ranges::copy(files_behind(cut.analysis, processor.plan()), std::back_inserter(inputs));
    if (video) inputs.push_back(video->picture().file);
    catch_interrupts();
    std::signal(SIGPIPE, SIG_IGN);
    SiteDraft site(folder_, inputs);
    // A new name each time, so that no cache mixes two publications.
    const std::string media = fmt::format("media-{:08x}", std::random_device()());
    const std::string media_path = kSiteFolder + "/" + media;
    SegmentWriter segments(site, media_path + "/sound");
    const double seconds = write_sound(processor, format, progress, segments);

    nlohmann::ordered_json more{{"title", title_.empty() ? usual_title() : title_},
                                {"media", media},
                                {"seconds", seconds},
                                {"packets", segments.packets()},
                                {"packets_in_segment", kPacketsInSegment}};
    if (video) {
      warn_of_length(*video, seconds);
      more["video"] = video->write(site.path() / media_path / "video", seconds, progress);
    }
    site.add(media_path + "/hrirs.bin", format.hrirs);
    site.add(kSiteFolder + "/field.json", format.json(more));
    for (const auto& [name, contents] : listener_site()) site.add(name, contents);
    throw_if_interrupted();
    site.commit();
    print_note(fmt::format(
        "Published {:.1f} s as {} at {:.0f} kbit/s{}. Put the folder on a server that has HTTPS, "
        "or try it here:\n  python3 -m http.server --bind 127.0.0.1 --directory '{}'",
        seconds, counted(format.channels, "channel"), segments.kilobits_a_second(),
        video ? ", with the video" : "", folder_));
  }

 private:
  std::string usual_graph() const {
    if (has_stored_places(input_.files()[0])) return "slp-render";
    const bool names_array = std::ranges::any_of(graph_.assignments, [](const std::string& text) {
      return text.starts_with("array=") || text.starts_with("mics.");
    });
    const bool is_mix = input_.channels() <= 2 || !speaker_directions(input_.labels()).empty();
    if (names_array || !is_mix) return "array-binaural";
    print_note("It is taken for a mix; if its channels are microphones, add --set array=NAME");
    return "binaural";
  }

  std::string usual_title() const {
    const Paths files = input_.files();
    if (files[0] == "-") return "Earfield";
    return files.size() > 1 ? absolute(files[0]).parent_path().filename() : files[0].stem();
  }

  std::optional<TiledVideo> chosen_video() const {
    const std::optional<Picture> own = input_.picture();
    if (video_file_.empty() && !own) return {};
    if (!video_file_.empty() && !disk().holds(video_file_))
      fail("there is no video {}", video_file_);
    const bool is_own = own && (video_file_.empty() || same_file(own->file, video_file_));
    TiledVideo video(is_own ? *own : Picture{video_file_});
    if (video.is_spherical()) return video;
    print_warning(
        fmt::format("{} does not look like 360-degree video, which is twice as wide as high; {}",
                    video.picture().file.string(),
                    video_file_.empty() ? "its picture is left out, unless --video names it"
                                        : "it is stretched round the sphere"));
    if (video_file_.empty()) return {};
    return video;
  }

  static void warn_of_length(const TiledVideo& video, double sound_seconds) {
    const double picture_seconds = video.seconds() - video.picture().sound_start;
    if (video.seconds() > 0.1 && std::abs(picture_seconds - sound_seconds) > 1)
      print_warning(fmt::format("the video has {:.1f} s and the sound {:.1f} s; {}",
                                picture_seconds, sound_seconds,
                                picture_seconds > sound_seconds ? "the video's end is left out"
                                                                : "its last picture stays"));
  }

  /// Returns its length in seconds.
  double write_sound(Processor& processor, const TransportFormat& format, const Progress& progress,
                     SegmentWriter& segments) {
    const Plan& plan = processor.plan();
    TransportPacker packer(format, input_.rate(), transport_.kilobits,
                           std::bind_front(&SegmentWriter::add, &segments));
    std::int64_t sample = plan.latency();
    float peak = 0;
    const SoundSink sink = [&](ConstRows rows, int first, int count) {
      peak = std::max(peak, peak_of(rows));
      packer.push(stretch_of(rows, first, count).rows(), plan, sample / plan.tick());
      sample += count;
    };
    const std::int64_t frames = render(processor, input_.source(progress), {sink});
    throw_if_interrupted();
    input_.check_after(processor, frames);
    for (const Alarm& alarm : processor.alarms()) print_warning(alarm.message);
    if (peak == 0) print_warning("what is published is silent");
    if (peak > 2)
      print_warning(
          fmt::format("it peaks {:.0f} dB over full scale, which the page's limiter will take off; "
                      "lower the gain",
                      20 * std::log10(peak)));
    packer.finish();
    segments.flush();
    return static_cast<double>(frames) / input_.rate();
  }

  GraphOptions graph_;
  RenderInput input_;
  TransportOptions transport_;
  std::string folder_;
  std::string video_file_;
  std::string title_;
};

}  // namespace

std::unique_ptr<Verb> publish_verb() { return std::make_unique<Publish>(); }

}  // namespace earfield
