#include "engine/space/directions.h"
#include "engine/space/place.h"
#include "engine/space/pose.h"
#include "engine/space/shoebox.h"
#include "tests/support/checks.h"
#include "tests/support/signals.h"

namespace earfield::test::space_test {
namespace {

TEST_CASE("yaw turns left, pitch looks up, roll lowers the right ear, in that order") {
  CHECK(norm(Rotation::from({90, 0, 0}) * kFront - kLeft) < 1e-12);
  CHECK(norm(Rotation::from({0, 90, 0}) * kFront - kUp) < 1e-12);
  CHECK(norm(Rotation::from({0, 0, 90}) * kLeft - kUp) < 1e-12);
  const Rotation head = Rotation::from({130, -25, 70});
  CHECK(norm(head * kFront - direction(130, -25)) < 1e-12);
  CHECK(head.angles().roll == Near{70, 1e-9});
  const Rotation upright = Rotation::from({40, 90, 10});
  CHECK(norm(Rotation::from(upright.angles()) * kLeft - upright * kLeft) < 1e-9);
}

TEST_CASE("poses go the short way round, and hold at both ends") {
  PoseLog log;
  log.add(1, {Rotation::from({170}), Vec3{0, 0, 0}});
  log.add(3, {Rotation::from({-150}), Vec3{4, 0, 0}});
  CHECK(log.at(0).orientation.angles().yaw == Near{170, 1e-9});
  CHECK(log.at(2).orientation.angles().yaw == Near{-170, 1e-9});
  CHECK(log.at(1.5).position->x == Near{1, 1e-9});
  CHECK(log.at(9).orientation.angles().yaw == Near{-150, 1e-9});
}

TEST_CASE("a path of angles is followed as written") {
  Path path;
  path.points.add(0, {0, 0, 0});
  path.points.add(4, {360, 0, 0});
  CHECK(norm(path.at(1).vector - kLeft) < 1e-12);
}

TEST_CASE("directions over the sphere are regular solids where those exist") {
  for (const auto& [count, degrees] :
       {std::pair{4, 109.471}, {6, 90}, {8, 70.529}, {12, 63.435}, {20, 41.810}}) {
    const auto corners = sphere_directions(count);
    REQUIRE(std::ssize(corners) == count);
    for (int i = 0; i < count; ++i) CHECK(degrees_to_nearest(corners, i) == Near{degrees, 1e-3});
  }
}

TEST_CASE("diffuse coherence is the mean of h h^H over the field") {
  const MicArray array({{{0.05, 0, 0.02}}, {{-0.01, 0.03, 0}}});
  for (const auto field : {DiffuseField::horizontal, DiffuseField::spherical}) {
    std::complex<double> mean = 0;
    for (const Vec3 from :
         (field == DiffuseField::horizontal ? circle_directions : sphere_directions)(2000)) {
      std::array<std::array<float, 2>, 4> h{};
      array.steering(0, from, 3000, h[0], h[1]);
      array.steering(1, from, 3000, h[2], h[3]);
      mean +=
          std::complex<double>(h[0][1], h[1][1]) * std::complex<double>(h[2][1], -h[3][1]) / 2000.0;
    }
    CHECK(std::abs(array.diffuse_coherence(field, 3000)[1] - mean) < 1e-3);
  }
}

TEST_CASE("a shoebox mirrors a source in each wall, with that wall's coefficient") {
  const Shoebox room{{4, 5, 3}, {0.1, 0.2, 0.3, 0.4, 0.5, 0.6}};
  CHECK(room.mirrors(1).size() == 7);
  CHECK(room.mirrors(3).size() == 63);
  const auto gain_of_image = [&](Vec3 image) {
    for (const Mirror& mirror : room.mirrors(3)) {
      if (norm(mirror.image_of({1, 2, 1}) - image) < 1e-9) return mirror.gain;
    }
    return 0.0;
  };
  CHECK(gain_of_image({1, 2, 1}) == 1);
  CHECK(gain_of_image({-1, 2, 1}) == Near{0.1, 1e-12});
  CHECK(gain_of_image({7, 2, 1}) == Near{0.2, 1e-12});
  CHECK(gain_of_image({1, 8, -1}) == Near{0.4 * 0.5, 1e-12});
  CHECK(gain_of_image({15, 2, 1}) == Near{0.2 * 0.1 * 0.2, 1e-12});
}

}  // namespace
}  // namespace earfield::test::space_test
