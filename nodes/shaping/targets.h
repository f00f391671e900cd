#pragma once

#include "engine/graph/setup.h"
#include "engine/graph/tick.h"

namespace earfield {

/// Of the channel that a 'nose' gives.
inline constexpr std::string_view kNoseLabel = "nose";

/// What a focus may follow: the nose and the talkers among a node's inputs, after its first.
class Targets {
 public:
  explicit Targets(const Setup& setup);

  bool has_nose() const { return nose_.has_value(); }
  int talkers() const { return static_cast<int>(talkers_.size()); }

  /// In every frame.
  void read(const Tick& tick) noexcept;

  std::optional<Vec3> nose() const noexcept { return nose_ ? direction_of(*nose_) : std::nullopt; }
  /// From 1, or 0 for the loudest. Nothing until it is found.
  std::optional<Vec3> talker(int number) const noexcept;

 private:
  struct Target {
    Channel channel;
    int input;
    int row;
    /// Its recent mean.
    double power = 0;
  };

  std::optional<Vec3> direction_of(const Target& target) const noexcept;

  int latency_;
  float forgetting_;
  std::optional<Target> nose_;
  std::vector<Target> talkers_;
  int loudest_ = 0;
  std::int64_t tick_ = 0;
};

}  // namespace earfield
