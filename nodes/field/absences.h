#pragma once

#include "engine/graph/setup.h"
#include "nodes/field/array_components.h"
#include "nodes/field/field_model.h"

namespace earfield {

/// Keeps the microphones that are left out from counting: each is given so much noise of its own,
/// in the modelled covariance, that neither the map nor the filters draw on its stand-in.
class Absences {
 public:
  /// `setup` has the microphones as its first input.
  Absences(const Setup& setup, std::shared_ptr<const FieldModel> model)
      : channels_(setup.in[0].channels), latency_(setup.input_latency), model_(std::move(model)) {}

  /// For the covariance of a map of unit power.
  void add_noise(std::int64_t tick, int strip, StripMatrix& covariance) const noexcept {
    constexpr float kNoise = 10;
    for (int m = 0; m < std::ssize(channels_); ++m) {
      if (channels_[m].presence_at(tick, latency_) == Presence::predicted)
        model_->components().add_own_noise(strip, m, kNoise, covariance);
    }
  }

 private:
  std::vector<Channel> channels_;
  int latency_;
  std::shared_ptr<const FieldModel> model_;
};

}  // namespace earfield
