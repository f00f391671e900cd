#pragma once

#include "engine/graph/setup.h"

namespace earfield {

/// A design that factors the microphones' covariance takes the cube of their number. Beyond this it
/// would take minutes, and so it uses an even selection.
constexpr int kMostModelledMicrophones = 256;
constexpr int kSelectedMicrophones = 128;

inline std::vector<int> modelled_microphones(const MicArray& array) {
  return array.spread_subset(array.size() > kMostModelledMicrophones ? kSelectedMicrophones
                                                                     : array.size());
}

inline void warn_of_selection(const Setup& setup) {
  if (setup.in[0].size() <= kMostModelledMicrophones) return;
  setup.warn(setup.args.locate(
      "", fmt::format("its limit is {} microphones, so of these {} it uses {}, evenly spread",
                      kMostModelledMicrophones, setup.in[0].size(), kSelectedMicrophones)));
}

}  // namespace earfield
