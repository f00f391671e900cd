#pragma once

#include "tools/lab/ablation/fingerprint.h"
#include "tools/lab/ablation/study.h"
#include "tools/lab/metrics/evidence.h"
#include "tools/lab/simulation/scene.h"

namespace earfield {

/// A run's scene as sound, with whatever is known to be true of it. What is not known is empty.
struct Material {
  int rate = 0;
  RowBuffer microphones;
  std::vector<Microphone> array;
  PoseLog poses;
  RowBuffer ears;
  std::vector<Evidence::Source> sources;
  /// A row for each source: its own sound, and that at the first microphone.
  RowBuffer dry;
  RowBuffer images;
  /// Unless it is a recording.
  std::optional<Scene> scene;

  /// Simulates, or reads.
  static Material of(const Run& run, const Stock& stock, const Warn& warn,
                     const std::function<void()>& heed);
  /// Equal for runs whose material is.
  static Fingerprint fingerprint(const Run& run, const Stock& stock);
};

}  // namespace earfield
