#include "engine/io/array_file.h"
#include "engine/io/sound_set.h"
#include "tools/inspection/bearings.h"
#include "tools/inspection/channel_health.h"
#include "tools/program/console.h"
#include "tools/program/graph_options.h"
#include "tools/program/verb.h"

namespace earfield {

namespace {

/// Of the sound from which directions are taken, over all channels.
constexpr int kMostSamples = 12'000'000;
constexpr int kFewestMoments = 20;
constexpr double kSilenceDecibels = -200;

class Inspect final : public Verb {
 public:
  Usage usage() override {
    return {"inspect",
            "Finds faulty channels, the directions heard, and whether the geometry fits",
            {{"RECORDING", &recording_, "",
              "A sound file, or a folder with one from each microphone", true},
             {"--array", &array_, "A", "The microphones' geometry: a file, or a stock array"}},
            {"inspect take.wav", "inspect take.wav --array respeaker-usb-4"}};
  }

  void run() override {
    SoundSet sound({recording_});
    const int channels = sound.channels();
    ChannelHealth health(channels, sound.rate());
    RowBuffer block(channels, sound.rate() / 20);
    RowBuffer excerpt(channels, array_.empty() ? 0 : kMostSamples / channels);
    int kept = 0;
    double frames = 0;
    {
      ProgressBar bar("Reading");
      while (const int count = sound.read(block.rows())) {
        health.add(block.rows());
        frames += count;
        if (sound.frames() > 0) bar.show(frames / static_cast<double>(sound.frames()));
        if (kept + count > excerpt.width() || peak_of(block.rows()) == 0) continue;
        for (int c = 0; c < channels; ++c) std::copy_n(block[c], count, excerpt[c] + kept);
        kept += count;
      }
    }
    if (frames == 0) fail("{} has no sound in it", sound.name());
    std::ranges::for_each(sound.doubts(), print_warning);

    fmt::print("{}: {} at {} Hz, {:.2f} s\n\nchannel   level    peak\n", sound.name(),
               counted(channels, "channel"), sound.rate(), frames / sound.rate());
    const std::vector<ChannelHealth::Report> reports = health.reports();
    for (int c = 0; c < channels; ++c) print_channel(c, reports[c]);
    if (!array_.empty())
      print_directions(first_frames(excerpt.rows(), kept), sound.rate(), reports);
  }

 private:
  static void print_channel(int channel, const ChannelHealth::Report& report) {
    Names faults;
    if (report.dead) faults.emplace_back("DEAD");
    if (report.clipped > 0)
      faults.push_back(fmt::format("CLIPPED for {}", counted(report.clipped, "sample")));
    if (report.copy_of >= 0)
      faults.push_back(fmt::format("DUPLICATE of channel {}", report.copy_of + 1));
    if (report.not_finite > 0)
      faults.push_back(fmt::format("NOT FINITE for {}", counted(report.not_finite, "sample")));
    fmt::print("{:7} {:4.0f} dB {:4.0f} dB  {}\n", channel + 1,
               std::max(report.level_decibels, kSilenceDecibels),
               std::max(report.peak_decibels, kSilenceDecibels),
               faults.empty() ? "ok" : joined(faults, "; "));
  }

  void print_directions(const RowBuffer& excerpt, int rate,
                        const std::vector<ChannelHealth::Report>& reports) const {
    const auto file = catalogue().stock->find(array_, &kArrays);
    const std::vector<Microphone> all = read_array(file, print_warning);
    std::vector<int> channels = read_array_channels(file);
    if (!channels.empty() && std::ranges::max(channels) >= excerpt.count()) channels.clear();
    if (channels.empty() && std::ssize(all) != excerpt.count())
      fail("the recording has {}, but array '{}' has {}", counted(excerpt.count(), "channel"),
           array_, counted(std::ssize(all), "microphone"));

    // One compact array: the sound microphones of the first group.
    std::vector<Microphone> used;
    RowBuffer sound(excerpt.count(), excerpt.width());
    for (int m = 0; m < std::ssize(all); ++m) {
      const int c = channels.empty() ? m : channels[m];
      if (all[m].group != all[0].group || reports[c].dead || reports[c].copy_of >= 0) continue;
      std::ranges::copy(excerpt.row(c), sound[static_cast<int>(used.size())]);
      used.push_back(all[m]);
    }
    if (used.size() < 3)
      return fmt::print(
          "\nFinding directions takes a group of three or more working microphones.\n");
    if (const double radius = MicArray(used).radius(); radius > 1) {
      return fmt::print(
          "\nThe geometry cannot be checked: it is {:.3g} m across. Check its units, or give each "
          "compact array a 'group'.\n",
          2 * radius);
    }
    print_bearings(
        take_bearings(sound.rows().slice(0, static_cast<int>(used.size())), rate, MicArray(used)));
  }

  static void print_bearings(const Bearings& bearings) {
    if (bearings.moments < kFewestMoments)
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
    fmt::print(
        "\nThe geometry fits {}: one wave explains {:.0f}% of the clearest sounds.\n{}\n",
        bearings.fits_badly ? "BADLY" : "well", 100 * bearings.fit,
        bearings.fits_badly
            ? "Check the order of the channels, their polarity, and the units. The directions "
              "above are not to be trusted."
            : "A geometry that is only turned or mirrored fits too, so check the directions.");
  }

  std::string recording_;
  std::string array_;
};

}  // namespace

std::unique_ptr<Verb> inspect_verb() { return std::make_unique<Inspect>(); }

}  // namespace earfield
