#include "hrtf/hrir_set.h"

#include "engine/dsp/fractional_delay.h"
#include "engine/io/sofa_writer.h"
#include "engine/space/directions.h"
#include "hrtf/sofa.h"
#include "hrtf/tabulate.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"

namespace earfield::test::hrir_set_test {
namespace {

/// A head that only delays: the left ear leads by 30 samples for each unit of y.
MeasuredHrirs delays_only(const std::vector<Vec3>& directions, bool in_delay_field = false) {
  MeasuredHrirs set{48000, directions, {2 * static_cast<int>(directions.size()), 128}};
  for (int row = 0; row < set.responses.count(); ++row) {
    const double delay = 15 + (row % 2 == 0 ? -15 : 15) * directions[row / 2].y;
    add_impulse({40 + (in_delay_field ? 0 : delay)}, set.responses.row(row));
    set.delays.push_back(in_delay_field ? delay : 0);
  }
  return set;
}

RowBuffer response_of(const HrirSet& set, Vec3 direction) {
  HrirSet::Scratch scratch = set.make_scratch();
  set.response(direction, 1, scratch);
  return scratch.ears;
}

double lead_samples(const HrirSet& set, Vec3 direction) {
  const RowBuffer ears = response_of(set, direction);
  return 48000 * lead_seconds(ears.row(0), ears.row(1), set.rate());
}

TEST_CASE("mesh weights rebuild the direction, from corners that lie near it") {
  const auto corners = sphere_directions(100);
  const SphereMesh mesh(corners);
  for (const Vec3 direction : sphere_directions(777)) {
    Vec3 rebuilt;
    double farthest = 0;
    for (const auto& [index, weight] : mesh.surround(direction)) {
      rebuilt = rebuilt + weight * corners[index];
      farthest = std::max(farthest, degrees_between(direction, corners[index]));
    }
    REQUIRE(degrees_between(rebuilt, direction) < 1e-5);
    REQUIRE(farthest < 32);
  }
}

TEST_CASE("between sparse measurements the delay is interpolated, with no comb filter") {
  for (const bool in_delay_field : {false, true}) {
    for (const double rate : {16000, 48000, 88200}) {
      const HrirSet set(delays_only(circle_directions(12), in_delay_field), rate);
      CHECK(lead_samples(set, direction(15)) == Near{7.5, 0.2});
      const RowBuffer ears = response_of(set, direction(15));
      for (const double hertz : {200, 3200, 6400})
        CHECK(std::abs(transform_at(ears.row(0), hertz, rate)) == Near{1, 0.03});
    }
  }
}

TEST_CASE("over a horizontal set the time difference shrinks towards the pole") {
  const HrirSet set(delays_only(circle_directions(72)), 48000);
  CHECK(lead_samples(set, direction(90, 0)) == Near{30, 0.2});
  CHECK(lead_samples(set, direction(90, 60)) == Near{15, 4.5});
  CHECK(lead_samples(set, kUp) == Near{0, 0.2});
}

TEST_CASE("a set of one direction answers for all") {
  CHECK(lead_samples(HrirSet(delays_only({kLeft}), 48000), direction(-100, -70)) == Near{30, 0.2});
}

/// The complex response, delay and all, against the file's own samples.
void check_against_file(const std::filesystem::path& path) {
  CAPTURE(path);
  const MeasuredHrirs measured = read_sofa(path);
  for (const double rate : {16000, 48000}) {
    const HrirSet set(measured, rate);
    double difference = 0;
    double energy = 0;
    for (int row = 0; row < measured.responses.count(); row += 37) {
      const RowBuffer ears = response_of(set, measured.directions[row / 2]);
      for (int hertz = 300; hertz < 0.4 * std::min(rate, measured.rate); hertz += 450) {
        const double delay = measured.delays[row] / measured.rate + set.latency() / rate;
        const auto wanted = transform_at(measured.responses.row(row), hertz, measured.rate) *
                            std::polar(1.0, -radians(360) * hertz * delay);
        difference += std::norm(transform_at(ears.row(row % 2), hertz, rate) - wanted);
        energy += std::norm(wanted);
      }
    }
    CHECK(decibels(difference / energy) < -38);
    CHECK(lead_samples(set, kLeft) > 20);
  }
}

TEST_CASE("measured directions come back with the file's gain and delay at any rate") {
  check_against_file(default_sofa());
  if (const auto folder = test_data("sofa")) {
    for (const auto& entry : std::filesystem::directory_iterator(*folder)) {
      if (entry.path().extension() == ".sofa") check_against_file(entry.path());
    }
  }
}

TEST_CASE("measurements that are left out are predicted from their neighbours") {
  const MeasuredHrirs all = read_sofa(default_sofa());
  MeasuredHrirs half{all.rate, {}, {all.responses.count() / 2, all.responses.width()}};
  for (int m = 0; m < std::ssize(all.directions); m += 2) {
    half.directions.push_back(all.directions[m]);
    copy(all.responses.rows().slice(2 * m, 2), half.responses.rows().slice(m, 2));
  }
  half.delays.resize(half.responses.count());
  const HrirSet set(half, all.rate);
  double difference = 0;
  double energy = 0;
  for (int m = 1; m < std::ssize(all.directions); m += 10) {
    const RowBuffer ears = response_of(set, all.directions[m]);
    for (int hertz = 300; hertz < 8000; hertz += 450) {
      const auto wanted = transform_at(all.responses.row(2 * m), hertz, all.rate);
      difference +=
          std::norm(transform_at(ears.row(0).subspan(set.latency()), hertz, all.rate) - wanted);
      energy += std::norm(wanted);
    }
  }
  CHECK(decibels(difference / energy) < -20);
}

// The file has Cartesian positions: four on the horizontal axes at 0.5 m, and six on all the axes
// at 2 m. Each response is one impulse of 1 / distance, at sample 30, and 10 earlier for a facing
// ear.
TEST_CASE("of two distances in Cartesian positions, the fuller and sparse one is used") {
  const auto set = HrirSet::load(source_folder() / "tests/hrtf/two-distances.sofa", 48000);
  CHECK(set->frontal_gain() == Near{0.5, 0.02});
  CHECK(lead_samples(*set, kLeft) == Near{20, 0.1});
  CHECK(lead_samples(*set, direction(-45)) == Near{-10, 0.1});
}

TEST_CASE("a file that is not an HRIR set is refused, never replaced") {
  const Scratch scratch;
  CHECK(refusal([&] { read_sofa(scratch.write("a.sofa", "not a head")); }) ==
        Has{"not a SOFA file"});
  scratch.shell("head -c 300000 " + default_sofa().string() + " > cut.sofa");
  CHECK(refusal([&] { read_sofa(scratch / "cut.sofa"); }) == Has{"cut.sofa as an HRTF set"});
  scratch.write(
      "other.sofa",
      SofaContents::of(delays_only(circle_directions(8)), "SimpleFreeFieldHRSOS", "SOS").image());
  CHECK(refusal([&] { read_sofa(scratch / "other.sofa"); }) == Has{"its data type is 'SOS'"});
}

TEST_CASE("behind the head, where sound comes round both sides, neighbours do not cancel") {
  const auto set = HrirSet::load(default_sofa(), 48000);
  HrirSet::Scratch scratch = set->make_scratch();
  const auto far_ear = [&](double azimuth) {
    const ConstRows ears = set->response(direction(azimuth), 1, scratch);
    double power = 0;
    for (int hertz = 2400; hertz <= 3600; hertz += 100)
      power += std::norm(transform_at(ears.row(1), hertz, 48000));
    return decibels(power);
  };
  for (int azimuth = 60; azimuth < 120; azimuth += 5)
    CHECK(far_ear(azimuth + 2.5) > std::min(far_ear(azimuth), far_ear(azimuth + 5)) - 2.5);
}

TEST_CASE("a packed table plays a source as its set does") {
  const auto set = HrirSet::load(default_sofa(), 48000, HrirSet::Equalisation::diffuse_field);
  const std::string bytes = table_of(*set, HrirUse::sources).pack();
  const HrirSet sent(HrirTable::unpack(bytes));
  for (const Vec3 towards : {kFront, direction(65), direction(-130, 20)}) {
    // A sample is 21 microseconds, about the least that is heard.
    CHECK(lead_samples(sent, towards) == Near{lead_samples(*set, towards), 1});
    const RowBuffer ours = response_of(sent, towards);
    const RowBuffer truth = response_of(*set, towards);
    for (int ear = 0; ear < 2; ++ear) {
      for (const double hertz : {60, 125, 500, 2000, 8000}) {
        const auto gain = [&](const RowBuffer& ears) {
          // Over a third of an octave, since a notch is narrower than the ear resolves.
          double power = 0;
          for (int step = -12; step <= 12; ++step)
            power += std::norm(transform_at(ears.row(ear), hertz * (1 + 0.01 * step), 48000));
          return decibels(power);
        };
        CAPTURE(hertz);
        CHECK(gain(ours) == Near{gain(truth), 1});
      }
    }
  }
  for (const std::string& damaged : {std::string(), bytes.substr(0, bytes.size() - 1), bytes + "x"})
    CHECK(HrirTable::unpack(damaged).directions.empty());
}

TEST_CASE(
    "virtual loudspeakers keep their time differences in the bass, and lose them in the treble") {
  const HrirSet sent(
      table_of(HrirSet(delays_only(sphere_directions(400)), 48000), HrirUse::loudspeakers));
  const RowBuffer ears = response_of(sent, kLeft);
  const auto phase_at = [&](double hertz) {
    return std::arg(transform_at(ears.row(0), hertz, 48000) /
                    transform_at(ears.row(1), hertz, 48000));
  };
  CHECK(phase_at(500) == Near{radians(360) * 500 * 30 / 48000, 0.1});
  // Two sounds that are 0.3 radians apart lose 0.1 dB in their sum.
  for (const double hertz : {4000, 7000, 11000}) CHECK(phase_at(hertz) == Near{0, 0.3});
}

}  // namespace
}  // namespace earfield::test::hrir_set_test
