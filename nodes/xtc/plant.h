#pragma once

#include <array>
#include <optional>

#include "engine/dsp/fft.h"
#include "engine/dsp/fractional_delay.h"
#include "engine/space/rotation.h"
#include "engine/space/shoebox.h"
#include "hrtf/hrir_set.h"
#include "hrtf/sofa.h"

namespace earfield {

struct Head {
  Vec3 position;
  Rotation orientation;
};

/// The paths from two loudspeakers to two ears, less each loudspeaker's direct gain and delay.
struct Plant {
  explicit Plant(int size) : responses(4, size), variance(2, size / 2 + 1) {}
  static constexpr int row(int speaker, int ear) { return 2 * speaker + ear; }

  /// What each path is expected to be.
  RowBuffer responses;
  /// The sample of the responses at which the direct sound peaks.
  int origin = 0;
  /// For each loudspeaker and bin, the expected squared error of its paths, summed over the ears.
  RowBuffer variance;
  /// From 1 down to 0 as the head's place makes cancellation hopeless.
  double trust = 1;
};

struct Listening {
  std::array<Vec3, 2> speakers;
  std::optional<Shoebox> room;
  int order = 0;
  /// Standard deviations in metres, of the head's position on each axis and of each wall's.
  double head_error = 0;
  double wall_error = 0;
  double speed_of_sound = kSpeedOfSound;
};

/// Builds a plant from head-related responses and image sources (Song et al. 2011, eq. 3 to 7).
class PlantModel {
 public:
  /// Nearer than this a loudspeaker counts as being this far.
  static constexpr double kNearest = 0.1;

  PlantModel(Listening listening, std::shared_ptr<const HrirSet> hrirs);

  /// Reflections that come later than half of the plant's length are left out.
  void build(const Head& head, Plant& plant) noexcept;

 private:
  /// Adds a path whose length has the standard deviation `spread`, in samples.
  void add_path(std::span<const float> response, Tap tap, double spread, std::span<float> sum,
                std::span<float> variance) noexcept;
  double trust(const Head& head) const noexcept;

  Listening listening_;
  std::shared_ptr<const HrirSet> hrirs_;
  HrirSet::Scratch scratch_;
  std::vector<Mirror> mirrors_;
  int origin_;
  RealFft fft_;
  Floats spectrum_;
  /// At the bins of `fft_`.
  Floats variance_;
};

}  // namespace earfield
