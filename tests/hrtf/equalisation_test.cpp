#include "hrtf/equalisation.h"

#include "engine/space/directions.h"
#include "hrtf/hrir_set.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::equalisation_test {
namespace {

constexpr int kRate = 48000;

RowBuffer responses_from(const HrirSet& set, const std::vector<Vec3>& directions) {
  HrirSet::Scratch scratch = set.make_scratch();
  std::vector<RowBuffer> all;
  all.reserve(directions.size());
  for (const Vec3 direction : directions)
    all.push_back(first_frames(set.response(direction, 1, scratch), set.taps()));
  return stack(all);
}

void check_flat(const std::filesystem::path& file) {
  CAPTURE(file);
  const auto set = HrirSet::load(file, kRate, HrirSet::Equalisation::diffuse_field);
  const RowBuffer field = responses_from(*set, sphere_directions(60));
  for (int band = 0; band < 13; ++band) {
    const double low = 30 * std::pow(1.6, band);
    CHECK_MESSAGE(band_level(field, low, 1.6 * low, kRate) == (Near{-3, 1.5}), low);
  }
}

TEST_CASE("an equalised set is flat in a diffuse field from 30 Hz to 13 kHz, at half the power") {
  check_flat(default_sofa());
  for (const char* name : {"measured/ku100.sofa", "sofa/LISTEN_1002_IRC_1002_C_HRIR.sofa",
                           "sofa/pp91_HRIRs_measured.sofa",
                           "sofa/CIPIC_subject_003_hrir_final_itdInDelayField.sofa"}) {
    if (const auto file = test_data(name)) check_flat(*file);
  }
}

TEST_CASE("equalising keeps the differences between the ears, and adds no delay") {
  const auto raw = HrirSet::load(default_sofa(), kRate);
  const auto flat = HrirSet::load(default_sofa(), kRate, HrirSet::Equalisation::diffuse_field);
  CHECK(flat->frontal_onset() - flat->latency() == Near{raw->frontal_onset() - raw->latency(), 2});
  for (const Vec3 towards : {direction(30), direction(100, 20), direction(-140, -30)}) {
    const RowBuffer before = responses_from(*raw, {towards});
    const RowBuffer after = responses_from(*flat, {towards});
    CHECK(lead_seconds(after.row(0), after.row(1), kRate) ==
          Near{lead_seconds(before.row(0), before.row(1), kRate), 25e-6});
    for (const double hertz : {700, 1500, 3000, 6000}) {
      const auto ratio = [&](const RowBuffer& ears) {
        return transform_at(ears.row(0), hertz, kRate) / transform_at(ears.row(1), hertz, kRate);
      };
      CHECK(std::abs(ratio(after) / ratio(before) - 1.0) < 0.1);
    }
  }
}

TEST_CASE("only the default set is equalised unasked, in graphs and in the simulator alike") {
  const std::string named = "hrtf=" + default_sofa().string();
  const auto heard = [](const Names& settings) {
    return run(stock_graph("binaural", settings), click(2048, 0));
  };
  CHECK((heard({named}) == heard({"equalise=false"})));
  CHECK((heard({}) == heard({named, "equalise=true"})));
  CHECK(band_level(heard({}), 50, 80, kRate) > band_level(heard({named}), 50, 80, kRate) + 10);
  for (const Names& settings : {Names{}, Names{named}, Names{named, "equalise=true"}}) {
    const Scene scene =
        scene_of("duration: 0.1s\nsources: {a: {signal: white, direction: 0}}", settings);
    CHECK(error(run(stock_graph("binaural", settings), scene.dry), simulate(scene).ears) < -60);
  }
}

}  // namespace
}  // namespace earfield::test::equalisation_test
