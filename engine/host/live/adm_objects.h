#pragma once

#include "engine/graph/steering.h"
#include "engine/host/tracking/head_tracker.h"

namespace earfield {

/// ADM-OSC has x to the right and y to the front.
constexpr Vec3 from_adm_axes(Vec3 adm) { return {adm.y, -adm.x, adm.z}; }
constexpr Vec3 to_adm_axes(Vec3 ours) { return {-ours.y, ours.x, ours.z}; }

/// The `/adm/obj/N/...` of ADM-OSC 1.0. The number and the field may be OSC patterns.
class AdmObjects {
 public:
  /// `sources` gives those that the graph now has, with their own places. `metres` is each object's
  /// `dmax` until it is given one.
  AdmObjects(std::function<std::vector<Scenery::Object>()> sources, double metres);

  /// A message with arguments. Throws UserError if it would steer only what cannot be steered.
  Reception take(const OscMessage& message);
  /// The values at an address. A pattern gives only the objects that the graph has, or has found.
  std::vector<OscMessage> answer(const std::string& address) const;

  const Objects& objects() const { return objects_; }
  double metres(int index) const { return metres_[index]; }
  /// Starts from these, since other controls move them too.
  void assume(const Objects& objects) { objects_ = objects; }

 private:
  /// Degrees, and metres from the origin.
  struct Polar {
    double azimuth;
    double elevation;
    double distance;
  };
  using Sources = std::vector<Scenery::Object>;

  /// What controls have set, and for the rest what the graph has.
  Polar place_of(int index, const Sources& sources) const;
  void set(int index, const std::string& field, const OscMessage& message, const Sources& sources);
  OscMessage get(int index, const std::string& field, const Sources& sources) const;

  std::function<Sources()> sources_;
  Objects objects_;
  std::array<double, Objects::kCount> metres_{};
  std::array<std::string, Objects::kCount> names_;
};

}  // namespace earfield
