#pragma once

#include "engine/graph/setup.h"
#include "nodes/field/field_model.h"

namespace earfield {

/// How a mapped field is heard from beside the array: each direction's sound is taken to come from
/// a point, and turns and swells as the head moves past that.
class Parallax {
 public:
  struct Arrival {
    Vec3 direction;
    float gain;
  };

  static Parameters parameters();

  Parallax(Setup& setup, const FieldModel& model);

  /// The head's from the array, within reach; zero unless distances are given.
  Vec3 offset_of(const Pose& head) noexcept;
  /// At the head, of the sound that the array has from `direction`, which is of that row of the
  /// map.
  Arrival arrival(int row, Vec3 direction, Vec3 offset) const noexcept;

 private:
  struct Strayed {
    std::atomic<bool> now = false;
    std::atomic<bool> ever = false;
  };

  std::shared_ptr<Strayed> strayed_ = std::make_shared<Strayed>();
  Vec3 seat_;
  double reach_;
  /// For each row of the map, 1 over its distance.
  std::vector<double> nearness_;
};

}  // namespace earfield
