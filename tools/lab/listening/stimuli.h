#pragma once

#include <set>

#include "engine/dsp/rows.h"
#include "tools/lab/ablation/summary.h"

namespace earfield {

inline const std::string kHiddenReference = "hidden reference";
inline const std::string kTruth = "truth";

struct Stimulus {
  /// A variant's, an anchor's or kHiddenReference.
  std::string label;
  /// Of the clip that it was made from, so that answers about an earlier sound can be told.
  std::string mark;
  /// Left and right.
  RowBuffer sound;
  /// Whether it is one of several separated sources.
  bool is_one_source = false;
};

/// One excerpt of a scene in all its forms, which have one length and one loudness (ITU-R BS.1770).
struct ListeningItem {
  std::string scene;
  std::string excerpt;
  int rate = 0;
  /// Labelled kTruth, or as its variant.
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
  Warn warn = ignore_warning;
};

/// From the lossless clips under `folder`. Throws UserError.
std::vector<ListeningItem> listening_items(const std::vector<SceneSummary>& scenes,
                                           const std::filesystem::path& folder,
                                           const ListeningChoice& choice);

/// Says that the variant of this label made the clip with this mark.
std::string named_mark(std::string label, const std::string& mark);
/// Those of all the clips.
std::set<std::string> clip_marks(const std::vector<SceneSummary>& scenes,
                                 const std::filesystem::path& folder);

}  // namespace earfield
