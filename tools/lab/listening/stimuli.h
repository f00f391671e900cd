#pragma once

#include <set>

#include "engine/dsp/rows.h"
#include "tools/lab/ablation/summary.h"

namespace earfield {

inline const std::string kHiddenReference = "hidden reference";

struct Stimulus {
  /// A variant's, an anchor's or kHiddenReference.
  std::string label;
  /// Of the clip that it was made from, so that answers about an earlier sound can be told.
  std::string mark;
  /// Left and right.
  RowBuffer sound;
};

/// One excerpt of a scene in all its forms, which have one length and one loudness (ITU-R BS.1770).
struct ListeningItem {
  std::string scene;
  std::string excerpt;
  int rate = 0;
  /// Labelled "truth", or as its variant.
  Stimulus reference;
  std::vector<Stimulus> variants;
  /// The reference through the low-passes of ITU-R BS.1534, as far as the rate allows, and in mono.
  std::vector<Stimulus> anchors;
};

struct ListeningChoice {
  /// Empty for all. A variant is named alone, or with a point of its grid as in its label.
  Names scenes;
  Names variants;
  /// A variant's label; empty for the truth.
  std::string reference;
};

/// From the lossless clips under `folder`. Throws UserError.
std::vector<ListeningItem> listening_items(const std::vector<SceneSummary>& scenes,
                                           const std::filesystem::path& folder,
                                           const ListeningChoice& choice);

/// The marks of all those clips.
std::set<std::string> clip_marks(const std::vector<SceneSummary>& scenes,
                                 const std::filesystem::path& folder);

}  // namespace earfield
