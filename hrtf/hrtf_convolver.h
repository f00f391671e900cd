#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include "engine/dsp/convolver.h"
#include "hrtf/hrir_set.h"

namespace earfield {

/// Sources from changing directions to two ears.
///
/// When a direction changes, new filters fade in. A fade always runs to its end before the next
/// starts, so a turn is a chain of straight lines, however fast it is. Making filters costs more
/// than using them, so a slow turn gets them less often.
class HrtfConvolver {
 public:
  struct Options {
    int sources;
    int block;
    int fade_blocks = 1;
    double gain = 1;
    int lanes = 1;
    /// A turn of less than this waits for more, but for no longer than three fades.
    double step_degrees = 0;
  };

  using Sets = std::vector<std::shared_ptr<const HrirSet>>;

  /// With a set for each source; their latencies must be equal.
  HrtfConvolver(Sets sets, Options options);
  HrtfConvolver(const std::shared_ptr<const HrirSet>& set, Options options)
      : HrtfConvolver(Sets(options.sources, set), options) {}

  /// Of the longest response.
  int taps() const;

  /// `directions` are unit vectors in the head's axes. The first are taken without a fade.
  void process(ConstRows sources, std::span<const Vec3> directions, Rows ears,
               Workers& workers) noexcept;

 private:
  struct Lane {
    /// For each distinct set.
    std::map<const HrirSet*, HrirSet::Scratch> scratch;
    RealFft fft;
  };

  /// Brings `filters`, which were made for `designed`, up to `directions`.
  void design(FilterMatrix& filters, std::vector<Vec3>& designed, std::span<const Vec3> directions,
              Workers& workers);

  Sets sets_;
  double gain_;
  Convolver convolver_;
  std::vector<Lane> lanes_;
  /// The directions of the filters that were designed last, and of the others.
  std::vector<Vec3> newer_;
  std::vector<Vec3> older_;
  double step_squared_;
  int patience_;
  int waited_ = 0;
  bool started_ = false;
};

}  // namespace earfield
