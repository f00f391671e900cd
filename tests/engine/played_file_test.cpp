#include "engine/host/live/played_file.h"

#include "engine/host/live/channel_meters.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/realtime_watch.h"
#include "tests/support/signals.h"

namespace earfield::test::played_file_test {
namespace {

constexpr int kPeriod = 250;

/// A second in which each sample tells its time.
RowBuffer clock_signal(int rate) {
  RowBuffer sound(1, rate);
  for (int n = 0; n < rate; ++n) sound[0][n] = static_cast<float>(n) / static_cast<float>(rate);
  return sound;
}

/// As the audio thread, for under the two seconds that are read ahead.
RowBuffer take(PlayedFile& file, int frames) {
  RowBuffer sound(1, frames);
  Offences offences;
  {
    const RealtimeWatch watch(offences);
    for (int n = 0; n < frames; n += kPeriod) file.read({sound[0] + n, 1, kPeriod});
  }
  CHECK(offences.allocations + offences.locks == 0);
  return sound;
}

TEST_CASE("a pause fades out and goes on from the same place") {
  const Scratch scratch;
  PlayedFile file(scratch.write("a.wav", clock_signal(48000), 48000), 48000, {}, ignore_warning);
  take(file, 24000);
  file.play(false);
  const RowBuffer paused = take(file, 12000);
  CHECK(paused[0][120] == Near{0.25, 0.01});
  CHECK(level(paused.row(0).subspan(kPeriod)) < -200);
  CHECK(file.seconds() == Near{0.505, 1e-4});
  file.play(true);
  const RowBuffer resumed = take(file, 1000);
  CHECK(resumed[0][0] < 0.01);
  CHECK(resumed[0][480] == Near{0.515, 1e-4});
}

TEST_CASE("a seek reaches its frame, in any format and at any rate") {
  const Scratch scratch;
  for (const auto& [name, rate] :
       {std::pair("a.wav", 48000), {"a.flac", 48000}, {"b.wav", 44100}}) {
    PlayedFile file(scratch.write(name, clock_signal(rate), rate), 48000, {}, ignore_warning);
    for (const double seconds : {0.75, 0.25}) {
      file.seek(seconds);
      CHECK(file.seconds() == Near{seconds, 1e-9});
      for (int waited = 0; file.seconds() < seconds + 0.001 && waited < 10000; ++waited) {
        take(file, kPeriod);
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
      }
      CHECK(take(file, 2000)[0][1000] == Near{seconds + (kPeriod + 1000) / 48000.0, 1e-4});
    }
  }
}

TEST_CASE("a reader seeks in a format that must be decoded from its start") {
  const Scratch scratch;
  scratch.write("a.wav", noise(1, 48000), 48000);
  REQUIRE(scratch.shell("ffmpeg -v error -i a.wav a.mp3").status == 0);
  SoundReader reader(scratch / "a.mp3");
  RowBuffer part(1, 5000);
  reader.seek(30001);
  reader.read(part.rows());
  CHECK(part == stretch_of(scratch.sound("a.mp3").rows(), 30001, 5000));
}

TEST_CASE("a file that plays once stops at its last frame, and then plays from its first") {
  const Scratch scratch;
  const RowBuffer sound = noise(1, 10100);
  PlayedFile file(scratch.write("a.wav", sound, 48000), 48000, {.looping = false}, ignore_warning);
  for (int time = 0; time < 2; ++time) {
    const RowBuffer played = take(file, 12000);
    CHECK(first_frames(played.rows(), 10100) == sound);
    CHECK(level(played.row(0).subspan(10100)) < -200);
    CHECK_FALSE(file.playing());
    file.play(true);
  }
}

TEST_CASE("a meter falls slowly, and its clip light stays on until it is reset") {
  ChannelMeters meters(2, 48000);
  RowBuffer period(2, 480);
  period[0][7] = -0.5;
  period[1][9] = 1;
  meters.add(period.rows());
  CHECK(meters.decibels(0) == Near{-6.02, 0.01});
  for (int n = 0; n < 40; ++n) meters.add(RowBuffer(2, 480).rows());
  CHECK(meters.decibels(1) == Near{-8.69, 0.01});
  CHECK_FALSE(meters.clipped(0));
  CHECK(meters.clipped(1));
  meters.reset();
  CHECK_FALSE(meters.clipped(1));
}

}  // namespace
}  // namespace earfield::test::played_file_test
