
#include "engine/io/sofa_writer.h"
#include "hrtf/hrir_bank.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::sofa_forms_test {
namespace {

constexpr std::size_t kRing = 12;
constexpr int kClickTaps = 96;

/// A click at each ear, 10 samples earlier at the near one for a source at the side.
int click_sample(double azimuth, int ear) {
  return 40 + static_cast<int>(std::lround((ear == 0 ? -10 : 10) * std::sin(radians(azimuth))));
}

SofaResponses ring_of_clicks() {
  SofaResponses set{48000, {}, {2 * kRing, kClickTaps}, std::vector<double>(2 * kRing)};
  for (int m = 0; m < static_cast<int>(kRing); ++m) {
    set.directions.push_back(direction(30 * m));
    for (int ear = 0; ear < 2; ++ear) set.responses[2 * m + ear][click_sample(30 * m, ear)] = 1;
  }
  return set;
}

/// With the ring's azimuths times `scale`.
SofaContents::Table spherical_ring(double scale, double radius,
                                   SofaContents::Attributes attributes) {
  SofaContents::Table table{{kRing, 3}, {}, std::move(attributes)};
  for (std::size_t m = 0; m < kRing; ++m)
    table.values.insert(table.values.end(), {scale * 30 * static_cast<double>(m), 0, radius});
  return table;
}

void check_is_ring(const SofaContents& contents, int delay = 0) {
  const Scratch scratch;
  const SofaResponses read = read_sofa(scratch.write("a.sofa", contents.image()));
  REQUIRE(read.directions.size() == kRing);
  CHECK(read.rate == 48000);
  for (int row = 0; row < read.responses.count(); ++row) {
    const int azimuth = row / 2 * 30;
    CHECK(norm(read.directions[row / 2] - direction(azimuth)) < 1e-5);
    CHECK(error(read.responses.row(row),
                click(kClickTaps, click_sample(azimuth, row % 2) + delay).row(0)) < -80);
  }
}

TEST_CASE("positions are right in any case, unit and state of neglect") {
  const SofaContents::Attributes spherical{{"Type", "spherical"}};
  for (const auto& positions :
       {spherical_ring(1, 2, {{"Type", "Spherical"}}), spherical_ring(1, 0, spherical),
        spherical_ring(1, 2, {{"Units", "degree, degree, meter"}}),
        spherical_ring(radians(1), 2, {{"Type", "spherical"}, {"Units", "radian, radian, metre"}}),
        spherical_ring(radians(1), 2, spherical)}) {
    SofaContents contents = SofaContents::of(ring_of_clicks(), "GeneralFIR");
    contents.tables["SourcePosition"] = positions;
    check_is_ring(contents);
    contents.tables["SourcePosition"].shape.push_back(1);
    check_is_ring(contents);
  }
  // The listener turns the other way instead.
  for (const std::vector<double>& up : {std::vector<double>{0, 90, 1}, {0, 0, 1}}) {
    SofaContents contents = SofaContents::of(ring_of_clicks(), "SimpleFreeFieldHRIR");
    contents.tables["SourcePosition"] = {{1, 3}, {2, 0, 0}};
    contents.tables["ListenerView"] = spherical_ring(-1, 1, spherical);
    contents.tables["ListenerUp"] = {{1, 3}, up};
    check_is_ring(contents);
  }
  const Scratch scratch;
  SofaContents nowhere = SofaContents::of(ring_of_clicks(), "GeneralFIR");
  std::ranges::fill(nowhere.tables["SourcePosition"].values, 0);
  CHECK(refusal([&] { read_sofa(scratch.write("a.sofa", nowhere.image())); }) ==
        Has{"distance of 0"});
}

TEST_CASE("a file may have accents, and 12,000 measurements of 32 bits in one chunk") {
  constexpr std::size_t kRepeats = 1000;
  SofaContents contents = SofaContents::of(ring_of_clicks(), "SimpleFreeFieldHRIR");
  contents.attributes["Organization"] = "Université";
  for (const char* name : {"Data.IR", "Data.Delay", "SourcePosition"}) {
    SofaContents::Table& table = contents.tables[name];
    const std::vector<double> once = table.values;
    for (std::size_t i = 1; i < kRepeats; ++i)
      table.values.insert(table.values.end(), once.begin(), once.end());
    table.shape[0] *= kRepeats;
    table.packed = true;
  }
  check_is_ring(contents);
}

TEST_CASE("FreeFieldHRIR has its directions as measurements or as emitters") {
  SofaContents contents = SofaContents::of(ring_of_clicks(), "FreeFieldHRIR", "FIR-E");
  SofaContents::Table& data = contents.tables["Data.IR"];
  data.shape.push_back(1);
  check_is_ring(contents);

  const std::vector<double> by_measurement = data.values;
  data.shape = {1, 2, kClickTaps, kRing};
  for (std::size_t i = 0; i < by_measurement.size(); ++i)
    data.values[i] = by_measurement[i % kRing * 2 * kClickTaps + i / kRing];
  contents.tables["SourcePosition"] = {{1, 3}, {0, 0, 0}};
  (contents.tables["EmitterPosition"] = spherical_ring(1, 2, {{"Type", "spherical"}}))
      .shape.push_back(1);
  check_is_ring(contents);
  const Scratch scratch;
  contents.tables["EmitterPosition"].attributes["Type"] = "Spherical Harmonics";
  CHECK(refusal([&] { read_sofa(scratch.write("a.sofa", contents.image())); }) ==
        Has{"spherical harmonics"});
}

TEST_CASE("transfer functions give causal responses, in either sign of time") {
  for (const bool from_solver : {false, true}) {
    // A solver's have no 0 Hz, are conjugated, and are referred to the centre of the head.
    SofaContents contents = SofaContents::of(ring_of_clicks(), "SimpleFreeFieldHRTF", "TF");
    contents.tables.erase("Data.IR");
    const int first = from_solver ? 1 : 0;
    const std::size_t bins = kClickTaps / 2 + 1 - first;
    contents.tables["N"].shape = {bins};
    contents.tables["Data.Real"].shape = contents.tables["Data.Imag"].shape = {kRing, 2, bins};
    for (int row = 0; row < static_cast<int>(2 * kRing); ++row) {
      const int azimuth = row / 2 * 30;
      const int lag =
          from_solver ? 40 - click_sample(azimuth, row % 2) : click_sample(azimuth, row % 2);
      for (int k = first; k <= kClickTaps / 2; ++k) {
        if (row == 0) contents.tables["N"].values.push_back(48000.0 * k / kClickTaps);
        contents.tables["Data.Real"].values.push_back(
            std::cos(radians(360.0 * k * lag / kClickTaps)));
        contents.tables["Data.Imag"].values.push_back(
            -std::sin(radians(360.0 * k * lag / kClickTaps)));
      }
    }
    check_is_ring(contents, from_solver ? kClickTaps / 4 - 40 : 0);
    const Scratch scratch;
    contents.tables["N"].values[5] += 100;
    CHECK(refusal([&] { read_sofa(scratch.write("a.sofa", contents.image())); }) ==
          Has{"evenly spaced"});
  }
}

TEST_CASE("sizes are refused from the shape alone, with the limit") {
  const Scratch scratch;
  const auto cause = [&](std::vector<std::size_t> shape) {
    SofaContents contents = SofaContents::of(ring_of_clicks(), "GeneralFIR");
    contents.tables["SourcePosition"] = {{1, 3}, {1, 0, 0}};
    contents.tables.erase("Data.Delay");
    contents.tables["Data.IR"] = {std::move(shape)};
    return refusal([&] { read_sofa(scratch.write("a.sofa", contents.image())); });
  };
  CHECK(cause({100'001, 2, 8}) == Has{"the limit is 100000"});
  CHECK(cause({1, 2, 1'000'000}) == Has{"longer than 4 s"});
  CHECK(cause({90'000, 2, 90'000}) == Has{"the limit is 268435456"});
}

constexpr int kRoomTaps = 3000;

/// The strongest sample of an ear from `first` on, for a click on one channel.
int loudest_sample(const Graph& graph, int channels, int channel, int ear, int first,
                   double yaw = 0) {
  RowBuffer input(channels, 2 * kRoomTaps);
  input[channel][0] = 1;
  const RowBuffer ears = run(graph, input, 48000, still({yaw}));
  const Samples row = ears.row(ear);
  return static_cast<int>(std::ranges::max_element(row.subspan(first)) - row.begin());
}

TEST_CASE("each source gets its own loudspeaker's BRIR for the head's orientation") {
  const Scratch scratch;
  SofaContents contents = SofaContents::of(ring_of_clicks(), "MultiSpeakerBRIR", "FIRE");
  contents.tables.erase("Data.Delay");
  contents.tables["SourcePosition"] = {{1, 3}, {0, 0, 1}, {{"Type", "spherical"}}};
  contents.tables["EmitterPosition"] = {{2, 3, 1}, {30, 0, 2, -30, 0, 2}, {{"Type", "spherical"}}};
  contents.tables["ListenerView"] = spherical_ring(1, 1, {{"Type", "spherical"}});
  auto& data = contents.tables["Data.IR"] = {{kRing, 2, 2, kRoomTaps},
                                             std::vector<double>(4 * kRing * kRoomTaps)};
  const auto echo = [](int loudspeaker, int yaw) { return 1000 + 1000 * loudspeaker + yaw; };
  for (int row = 0; row < static_cast<int>(4 * kRing); ++row) {
    const int yaw = row / 4 * 30;
    data.values[row * kRoomTaps + click_sample((row % 2 == 0 ? 30 : -30) - yaw, row / 2 % 2)] = 1;
    data.values[row * kRoomTaps + echo(row % 2, yaw)] = 0.25;
  }
  const std::string hrtf = "hrtf=" + scratch.write("room.sofa", contents.image());
  const Graph graph = stock_graph("binaural", {hrtf});
  for (const int loudspeaker : {0, 1}) {
    for (const int yaw : {0, 90}) {
      CHECK(loudest_sample(graph, 2, loudspeaker, 1, 0, yaw) ==
            click_sample((loudspeaker == 0 ? 30 : -30) - yaw, 1));
      CHECK(loudest_sample(graph, 2, loudspeaker, 1, 500, yaw) == echo(loudspeaker, yaw));
    }
  }
  CHECK(refusal([&] { compile(stock_graph("array-binaural", {hrtf}), {}); }) ==
        Has{"'regions-binaural'"});
  CHECK(compile(stock_graph("regions-binaural", {hrtf}), {}).outputs[0]->stream().size() == 2);
}

TEST_CASE("HeSuVi's tracks go to their loudspeakers and ears") {
  const Scratch scratch;
  for (const int tracks : {14, 7}) {
    RowBuffer file(tracks, kRoomTaps);
    for (int track = 0; track < tracks; ++track) {
      file[track][40] = 1;
      file[track][1000 + 100 * track] = 0.25;
    }
    const std::string hrtf = "hrtf=" + scratch.write(fmt::format("{}.wav", tracks), file, 48000);
    const Names order{"FL0", "FL1", "SL0", "SL1", "BL0", "BL1", "FC0",
                      "FR1", "FR0", "SR1", "SR0", "BR1", "BR0", "FC1"};
    for (int track = 0; track < 14; ++track) {
      const Graph graph = stock_graph("binaural", {hrtf, "layout=7.1"});
      const int channel =
          static_cast<int>(std::string("FL FR FC -- BL BR SL SR").find(order[track].substr(0, 2))) /
          3;
      CHECK(loudest_sample(graph, 8, channel, order[track][2] - '0', 500) ==
            1000 + 100 * (track % tracks));
    }
    // 5.1's surrounds are at 110 degrees, and go to the sides.
    CHECK(loudest_sample(stock_graph("binaural", {hrtf, "layout=5.1"}), 6, 4, 0, 500) == 1200);
  }
  CHECK(refusal([&] { read_sofa(scratch.write("a.wav", noise(2, 100), 48000)); }) ==
        Has{"14 or 7"});
}

TEST_CASE("the LFE is heard in both ears, at its gain, however the head turns") {
  RowBuffer film(6, 9600);
  std::ranges::copy(tone(60, 48000, 9600).row(0), film[3]);
  const RowBuffer ears =
      run(stock_graph("binaural", {"layout=5.1", "sources.lfe=-6dB"}), film, 48000, still({90}));
  CHECK(error(ears.row(0), ears.row(1)) < -60);
  // The default set passes bass at -3 dB.
  CHECK(level(middle(ears.row(0))) - level(film.row(3)) == Near{-9, 1});
  const RowBuffer ambix =
      run(stock_graph("sources-ambix", {"layout=FL+FR+FC+LFE+SL+SR", "order=1"}), film);
  CHECK(error(middle(ambix.row(0)), middle(film.row(3))) < -100);
  CHECK(peak_of(ambix.rows().slice(1, 3)) == 0);
  CHECK(refusal([&] { run(stock_graph("binaural", {"layout=7.1"}), film); }) ==
        Has{"the layout has 8"});
  CHECK(refusal([&] { run(stock_graph("binaural", {"layout=9.3"}), film); }) == Has{"7.1.4"});
}

}  // namespace
}  // namespace earfield::test::sofa_forms_test
