#pragma once

#include "nodes/ica/per_bin.h"

namespace earfield {

/// For each bin, the component that belongs to each source.
///
/// A source's share of the power rises and falls at the same times in all its bins (Sawada et al.
/// 2007), and its phases between the microphones lie near those of plain delays. Both are used,
/// with no geometry. Whole swaps mend what a descent cannot: two sources that change places
/// above some frequency. `mixing` has a column for each of the first channels of `components`.
/// A bin is judged together with those within `reach`, which are then taken to be in its order.
std::vector<std::vector<int>> align_bins(const Spectrogram& components, const PerBin& mixing,
                                         const Floats& relevance, int reach, Workers& workers);

}  // namespace earfield
