#include <doctest/doctest.h>

#include "engine/io/array_file.h"
#include "engine/io/sound_file.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"

namespace earfield::test::directivity_test {
namespace {

std::complex<double> gain_of(const Microphone& microphone, Vec3 from, double hertz) {
  std::complex<double> gain;
  MicArray({microphone}).manifold(0, from, {hertz}, {&gain, 1});
  return gain;
}

std::vector<Microphone> array_of(const Scratch& scratch, const std::string& text) {
  return read_array(scratch.write("array.csv", text), ignore_warning);
}

TEST_CASE("named patterns have their nulls, and point outwards unless told otherwise") {
  const auto array =
      array_of(Scratch(),
               "x,y,z,pattern,azimuth,elevation,size\n0,1,0,Cardioid\n0,1,0,figure-8,0,0\n"
               "1,0,0,shotgun,,,0.25\n1,0,0,omni\n1,0,0\n");
  CHECK(std::abs(gain_of(array[0], kLeft, 1000)) == Near{1, 1e-6});
  CHECK(std::abs(gain_of(array[0], kFront, 1000)) == Near{0.5, 1e-6});
  CHECK(gain_of(array[1], direction(180), 1000).real() == Near{-1, 1e-6});
  CHECK(std::abs(gain_of(array[1], kUp, 1000)) == Near{0, 1e-6});
  // Side-on, the tube cancels when it is one wavelength long.
  CHECK(std::abs(gain_of(array[2], kFront, 1372)) == Near{1, 1e-6});
  CHECK(std::abs(gain_of(array[2], kUp, 1372)) == Near{0, 1e-3});
  CHECK(array[3].directivity == nullptr);
  CHECK(array[4].directivity == nullptr);
}

TEST_CASE("a polar table is interpolated over angle and octaves, and survives being written") {
  const Scratch scratch;
  scratch.write("my capsule.csv",
                "angle,frequency,gain\n0,500,0\n180,500,0\n0,8000,0\n180,8000,-120\n");
  const auto written = array_table(array_of(scratch, "x,y,z,pattern\n0,0,1,my capsule.csv\n"));
  const Microphone microphone = array_of(Scratch(), written)[0];
  CHECK(gain_of(microphone, kFront, 100).real() == Near{1, 1e-4});
  CHECK(gain_of(microphone, kFront, 2000).real() == Near{0.75, 1e-3});
  CHECK(gain_of(microphone, kFront, 30000).real() == Near{0.5, 1e-4});
}

TEST_CASE("a rigid sphere doubles the pressure that meets it, and bends low sound round it") {
  const Microphone microphone = array_of(Scratch(), "x,y,z,pattern\n0.1,0,0,sphere\n")[0];
  CHECK(std::abs(gain_of(microphone, kFront, 20000)) == Near{2, 0.03});
  CHECK(std::abs(gain_of(microphone, direction(180), 50)) == Near{1, 0.01});
  // At low frequencies the sphere acts as one half as wide again.
  CHECK(std::arg(gain_of(microphone, kFront, 50)) ==
        Near{0.5 * radians(360) * 50 * 0.1 / 343, 1e-3});
}

TEST_CASE("the sphere's model explains a real sphere, and so do its own measurements") {
  const auto folder = test_data("sphere-ir");
  if (!folder) return;
  const Scratch scratch;
  scratch.write("measured.csv",
                fmt::format("azimuth,file\n17,{0}/az15.wav\n47,{0}/az45.wav\n-13,{0}/az345.wav\n",
                            folder->string()));
  const std::vector<Microphone> open = read_array(*folder / "array.csv", ignore_warning);
  const auto with = [&](const std::string& pattern) {
    std::string text = "x,y,z,pattern\n";
    for (const Microphone& m : open)
      text += fmt::format("{},{},{},{}\n", m.position.x, m.position.y, m.position.z, pattern);
    return MicArray(array_of(scratch, text));
  };
  const Sound sound = read_sound(*folder / "az45.wav");
  // How well the phases agree. The file's channels differ in gain by up to 20 dB.
  const auto fit = [&](const MicArray& array, double hertz) {
    std::complex<double> sum;
    for (int m = 0; m < array.size(); ++m) {
      std::complex<double> model;
      array.manifold(m, direction(47), {hertz}, {&model, 1});
      sum += std::polar(
          1.0, std::arg(transform_at(sound.samples.row(m), hertz, sound.rate) * std::conj(model)));
    }
    return std::abs(sum) / array.size();
  };
  const MicArray sphere = with("sphere");
  const MicArray measured = with("measured.csv");
  for (const double hertz : {1000, 2000, 4000}) {
    CHECK(fit(sphere, hertz) > 0.85);
    CHECK(fit(sphere, hertz) > fit(MicArray(open), hertz) + 0.03);
    CHECK(fit(measured, hertz) > 0.995);
  }
}

TEST_CASE("measured responses give back the array that made them, less the loudspeaker") {
  const Scratch scratch;
  // A microphone 7 samples ahead of the centre, and a quieter one as far behind.
  scratch.write("front.wav", stack({click(300, 93), sum(RowBuffer(1, 300), click(300, 107), 0.5)}),
                48000);
  scratch.write("back.wav", stack({sum(RowBuffer(1, 300), click(300, 207), 0.5), click(300, 193)}),
                48000);
  scratch.write("m.csv", "azimuth,file\n0,front.wav\n180,back.wav\n");
  const auto array = array_of(scratch, "x,y,pattern\n0.05002,0,m.csv\n-0.05002,0,m.csv\n");
  CHECK(gain_of(array[0], kFront, 3000).real() == Near{1 / std::sqrt(0.625), 1e-3});
  CHECK(gain_of(array[1], kFront, 3000).real() == Near{0.5 / std::sqrt(0.625), 1e-3});
  CHECK(refusal([&] { array_of(scratch, "x,y,pattern\n0,0,m.csv\n1,0,omni\n"); }) ==
        Has{"every row"});
}

TEST_CASE("cardioids back to back share half of a diffuse field") {
  const MicArray array(
      array_of(Scratch(), "x,y,z,pattern,azimuth\n0,0,0,cardioid,0\n0,0,0,cardioid,180\n"));
  const auto coherence = array.diffuse_coherence(DiffuseField::spherical, 1000);
  CHECK(coherence[0].real() == Near{1.0 / 3, 1e-3});
  CHECK(coherence[1].real() == Near{1.0 / 6, 1e-3});
}

TEST_CASE("a pattern that makes no sense is refused") {
  CHECK(refusal([] { array_of(Scratch(), "x,y,pattern\n1,0,cardoid\n"); }) ==
        Has{"did you mean 'cardioid'"});
  CHECK(refusal([] { array_of(Scratch(), "x,y,pattern\n0,0,sphere\n"); }) ==
        Has{"sphere's radius"});
}

}  // namespace
}  // namespace earfield::test::directivity_test
