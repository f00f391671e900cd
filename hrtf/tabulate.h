#pragma once

#include "hrtf/hrir_set.h"

namespace earfield {

/// What the responses of a table are for.
enum class HrirUse {
  /// Sounds that are apart: each is heard as the set has it.
  sources,
  /// Virtual loudspeakers that share a sound. Above 1.5 kHz, where the ears no longer compare
  /// phases,
  /// all their responses arrive together, or they would comb-filter each other: the time alignment
  /// of Zaunschirm, Schörkhuber and Höldrich (2018).
  loudspeakers
};

/// The set at a few hundred directions, with its responses cut short. They start about 1 ms late.
HrirTable table_of(const HrirSet& set, HrirUse use);

}  // namespace earfield
