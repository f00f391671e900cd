#include "engine/graph/channel_labels.h"
#include "engine/io/gains_file.h"
#include "engine/io/microphone_channels.h"
#include "engine/io/pending_file.h"
#include "engine/io/sound_set.h"
#include "tools/cli/console.h"
#include "tools/cli/graph_options.h"
#include "tools/cli/list_flags.h"
#include "tools/cli/output_guard.h"
#include "tools/cli/verb.h"
#include "tools/lab/inspection/array_health.h"
#include "tools/lab/inspection/bearings.h"
#include "tools/lab/inspection/channel_health.h"

namespace earfield {

namespace {

/// Of the sound from which directions are taken, over all channels.
constexpr int kMostSamples = 12'000'000;
constexpr double kSilenceDecibels = -200;

class Inspect final : public Verb {
 public:
  Usage usage() override {
    return {
        "inspect",
        "Finds faulty channels, the directions heard, and whether the geometry fits",
        {{.names = "RECORDING",
          .target = &recording_,
          .help = "A sound file or a video; or several, or a folder, with one from each microphone",
          .required = true,
          .takes_file_list = true},
         {"--array", &array_, "A", "The microphones' geometry: a file, or a stock array"},
         {"--pick", &pick_, "LIST",
          "The channels that its microphones are on, if the recording has others"},
         {"--save-gains", &gains_, "CSV",
          "Writes the corrections of gain and polarity, for a graph's 'gains'"}},
        {"inspect take.wav", "inspect take.wav --array respeaker-usb-4",
         "inspect take.wav --array my-array.csv --save-gains gains.csv"}};
  }

  void run() override {
    SoundSet sound(recording_);
    if (sound.paths().size() > 1) print_note("The channels are " + sound.order());
    std::ranges::for_each(sound.take_remarks(), print_warning);
    const int channels = sound.channels();
    if (array_.empty() && !gains_.empty()) fail("--save-gains needs the --array");
    if (const auto marked = AmbisonicChannels::among(sound.labels()); marked && array_.empty())
      array_ = marked->format;
    if (array_.empty() && !pick_.empty()) fail("--pick needs the --array");
    if (!array_.empty()) open_array(sound);
    ChannelHealth health(channels, sound.rate());
    RowBuffer block(channels, array_health_ ? array_health_->block() : sound.rate() / 20);
    RowBuffer excerpt(channels, array_.empty() ? 0 : kMostSamples / channels);
    int kept = 0;
    double frames = 0;
    {
      ProgressBar bar("Reading");
      while (const int count = sound.read(block.rows())) {
        health.add(block.rows());
        if (array_health_ && count == block.width()) array_health_->add(block.rows());
        frames += count;
        if (sound.frames() > 0) bar.show(frames / static_cast<double>(sound.frames()));
        if (kept + count > excerpt.width() || peak_of(block.rows()) == 0) continue;
        for (int c = 0; c < channels; ++c) std::copy_n(block[c], count, excerpt[c] + kept);
        kept += count;
      }
    }
    if (frames == 0) fail("{} has no sound in it", sound.name());
    std::ranges::for_each(sound.take_doubts(), print_warning);

    fmt::print("{}: {} at {} Hz, {:.2f} s\n\nchannel   level    peak\n", sound.name(),
               counted(channels, "channel"), sound.rate(), frames / sound.rate());
    std::vector<ChannelHealth::Report> reports = health.reports();
    // One source makes Ambisonic channels copies of each other, or silent.
    for (const int c : ambisonic() ? channels_ : std::vector<int>()) {
      reports[c].dead = false;
      reports[c].copy_of = -1;
    }
    for (ChannelHealth::Report& report : reports) {
      if (report.copy_of >= 0 && is_extra(report.copy_of)) report.copy_of = -1;
    }
    for (int c = 0; c < channels; ++c) print_channel(c, reports[c]);
    if (!array_health_) return;
    print_gains();
    print_directions(first_frames(excerpt.rows(), kept), sound.rate(), reports);
  }

 private:
  bool ambisonic() const { return !microphones_.empty() && MicArray(microphones_).ambisonic(); }

  MicrophoneChannels::Sound facts_of(const SoundSet& sound) const {
    MicrophoneChannels::Sound facts{sound.name(), sound.labels()};
    facts.labels.resize(sound.channels());
    if (!sound.repeatable()) return facts;
    facts.preview = [this](const FrameSink& sink) {
      SoundSet again(recording_);
      RowBuffer block(again.channels(), kDefaultBlock);
      while (again.read(block.rows()) > 0 && sink(block.rows())) {
      }
    };
    return facts;
  }

  bool is_extra(int channel) const {
    return !channels_.empty() && std::ranges::count(channels_, channel) == 0;
  }

  void open_array(const SoundSet& sound) {
    const auto file = catalogue().stock->find(array_, &kArrays);
    const std::vector<int> picked = channels_in_flag(pick_, "pick", "inspect");
    if (!picked.empty() && std::ranges::max(picked) >= sound.channels())
      fail("--pick asks for channel {}, but {} has {}", std::ranges::max(picked) + 1, sound.name(),
           sound.channels());
    const auto describe = [&](int channels) {
      return describe_array(file, print_warning, channels);
    };
    const auto [description, channels] =
        picked.empty() ? MicrophoneChannels::find(describe, facts_of(sound), print_warning)
                       : MicrophoneChannels{describe(static_cast<int>(picked.size())), picked};
    if (std::ssize(channels) != description.size())
      fail("{} {}, but {}{}", picked.empty() ? "the recording has" : "--pick takes",
           counted(picked.empty() ? sound.channels() : std::ssize(picked), "channel"),
           channels_of(description, array_),
           picked.empty() && sound.channels() > description.size()
               ? "; if some are extra, list the microphones' with --pick"
               : "");
    microphones_ = description.microphones;
    channels_ = description.in_own_order(channels);
    const MicArray array(microphones_);
    array_health_.emplace(array, channels_, sound.rate());
    if (gains_.empty()) return;
    if (ambisonic()) fail("Ambisonic channels have no gains to calibrate");
    Paths inputs = sound.paths();
    inputs.push_back(file);
    refuse_overwriting({gains_}, inputs);
  }

  Calibrator::Finding finding_on(int channel) const {
    const auto found = std::ranges::find(channels_, channel);
    if (found == channels_.end()) return {};
    return array_health_->calibrator().finding(static_cast<int>(found - channels_.begin()));
  }

  void print_gains() const {
    const Calibrator& calibrator = array_health_->calibrator();
    if (!calibrator.knows_gains()) {
      if (gains_.empty()) return;
      fail(
          "the gains cannot be told: that takes a compact array, and a second or so of changing "
          "sound with bass in it");
    }
    Names corrections;
    for (const float gain : calibrator.gains())
      corrections.push_back(
          fmt::format("{:+.1f}", std::round(200 * std::log10(std::abs(gain))) / 10 + 0.0));
    fmt::print("\nGain corrections: {} dB\n", joined(corrections, " "));
    if (!gains_.empty()) write_text(gains_, gains_table(calibrator.gains()));
  }

  void print_channel(int channel, const ChannelHealth::Report& report) const {
    Names faults;
    if (report.dead) faults.emplace_back("DEAD");
    if (report.clipped > 0)
      faults.push_back(fmt::format("CLIPPED for {}", counted(report.clipped, "sample")));
    if (report.copy_of >= 0)
      faults.push_back(fmt::format("DUPLICATE of channel {}", report.copy_of + 1));
    if (report.not_finite > 0)
      faults.push_back(fmt::format("NOT FINITE for {}", counted(report.not_finite, "sample")));
    if (const auto [fault, lasts, seconds, gain] = finding_on(channel);
        fault != Fault::none && !report.dead)
      faults.push_back(fmt::format("{}: it {}{}", label_of(fault), symptom_of(fault, gain),
                                   onset_text(seconds)));
    if (is_extra(channel)) faults = {"not a microphone"};
    fmt::print("{:7} {:4.0f} dB {:4.0f} dB  {}\n", channel + 1,
               std::max(report.level_decibels, kSilenceDecibels),
               std::max(report.peak_decibels, kSilenceDecibels),
               faults.empty() ? (report.peak_decibels > kSilenceDecibels ? "ok" : "silent")
                              : joined(faults, "; "));
  }

  void print_directions(const RowBuffer& excerpt, int rate,
                        const std::vector<ChannelHealth::Report>& reports) const {
    const auto is_faulty = [&](int m) {
      const int c = channels_[m];
      return reports[c].dead || reports[c].copy_of >= 0 || is_left_out(finding_on(c).fault);
    };
    const ArrayHealth::SoundPart part = array_health_->sound_part(excerpt.rows(), is_faulty);
    if (part.microphones.size() < 3)
      return fmt::print(
          "\nFinding directions takes a group of three or more working microphones.\n");
    const MicArray array(part.microphones);
    if (!part.tells_directions()) {
      return fmt::print(
          "\nThe geometry cannot be checked: it is {:.3g} m across. Check its units, or give each "
          "compact array a 'group'.\n",
          2 * array.radius());
    }
    print_bearings(take_bearings(part.sound.rows(), rate, array, part.numbers));
  }

  static void print_bearings(const Bearings& bearings) {
    if (bearings.moments < Bearings::kFewestMoments)
      return fmt::print(
          "\nNo sound stands out for long enough to tell a direction, or whether the geometry "
          "fits.\n");
    fmt::print("\nazimuth\n");
    const int count = static_cast<int>(bearings.sectors.size());
    for (int i = 1 - count / 2; i <= count / 2; ++i) {
      const int length =
          50 * bearings.sectors[(i + count) % count] / std::ranges::max(bearings.sectors);
      fmt::print("{:7} |{}\n", 360 * i / count, std::string(length, '#'));
    }
    for (const auto& [direction, share] : bearings.peaks)
      fmt::print("Heard from azimuth {}, elevation {}: {:.0f}% of the time\n",
                 std::lround(azimuth_degrees(direction)), std::lround(elevation_degrees(direction)),
                 100 * share);
    if (bearings.dimensions == 1)
      fmt::print("A line hears all directions round it alike; these are on one side.\n");
    if (bearings.dimensions == 2)
      fmt::print("A plane array hears both its sides alike; these are on one side.\n");
    print_verdict(bearings);
  }

  static void print_verdict(const Bearings& bearings) {
    // In the order of Bearings::Verdict.
    constexpr std::array<std::pair<const char*, const char*>, 6> kTexts{{
        {"fits well",
         "A geometry that is only turned or mirrored fits too, so check the directions."},
        {"fits BADLY",
         "Check the order of the channels and the units. The directions above are not to be "
         "trusted."},
        {"is NOT CONFIRMED",
         "A far smaller array would fit as well. Check the units, or record a talker at the side "
         "of the array."},
        {"is NOT CONFIRMED",
         "The sounds agree on no direction. Record one talker who stands still, near the array."},
        {"is NOT CONFIRMED",
         "Plane waves cannot test an array this wide. Check the units, and the directions."},
        {"is NOT CONFIRMED",
         "A few held notes in a room do not arrive as plane waves. Record a talker."},
    }};
    const auto [verdict, advice] = kTexts[static_cast<int>(bearings.verdict)];
    fmt::print("\nThe geometry {}: one wave explains {:.0f}% of the clearest sounds.\n", verdict,
               100 * bearings.fit);
    if (!bearings.better.empty()) fmt::print("It fits far better {}.\n", bearings.better);
    fmt::print("{}\n", advice);
  }

  Names recording_;
  std::string array_;
  std::string pick_;
  std::string gains_;
  std::vector<Microphone> microphones_;
  /// The recording's channel for each microphone.
  std::vector<int> channels_;
  std::optional<ArrayHealth> array_health_;
};

}  // namespace

std::unique_ptr<Verb> inspect_verb() { return std::make_unique<Inspect>(); }

}  // namespace earfield
