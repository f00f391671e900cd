#pragma once

#include <memory>
#include <vector>

#include "engine/graph/steering.h"

namespace earfield {

class Step;

/// A value on its way to another. It depends on the tick alone, so a render repeats a live fade.
struct Ramp {
  enum class Curve {
    straight,
    /// By equal ratios, as for a frequency.
    logarithmic,
    /// Degrees, the shorter way round.
    circular,
  };

  double from = 0;
  double to = 0;
  std::int64_t start = 0;
  /// 0 for a jump.
  std::int64_t ticks = 0;
  Curve curve = Curve::straight;

  std::int64_t end() const { return start + ticks; }
  double at(std::int64_t tick) const noexcept;
};

/// One part of an ObjectControl. As a number, a gain is in dB and a mute is 0 or 1.
enum class ObjectField { azimuth, elevation, distance, gain, mute };

/// An object's gain of this, or less, is silence.
constexpr double kSilentObjectDecibels = -120;

/// Nothing if it is left to the graph.
std::optional<double> field_of(const ObjectControl& object, ObjectField field) noexcept;
void set_field(ObjectControl& object, ObjectField field, std::optional<double> value) noexcept;

/// The ramp of a live parameter, or of an object's field.
struct Lane {
  Ramp ramp;
  /// The parameter in each step that has it, since during a swap there may be several.
  std::vector<std::pair<std::shared_ptr<Step>, const Parameter*>> parameters;
  /// From 0.
  std::optional<int> object;
  ObjectField field = ObjectField::azimuth;
  /// Whether the field is left to the graph when the ramp ends.
  bool releases = false;

  void move_parameters(std::int64_t tick) const noexcept;
  void move_object(std::int64_t tick, Objects& objects) const noexcept;
};

/// What a controller has asked of a player, which applies it ahead of each tick.
struct Schedule {
  Objects objects;
  std::vector<Lane> lanes;
};

}  // namespace earfield
