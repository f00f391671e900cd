#pragma once

#include <vector>

#include "engine/dsp/rows.h"
#include "engine/io/files.h"
#include "engine/space/vec3.h"

namespace earfield {

constexpr double kLongestResponseSeconds = 4;

/// Impulse responses from a number of directions to each of some receivers.
struct SofaResponses {
  double rate = 0;
  std::vector<Vec3> directions;
  /// For each direction in turn, a row for each receiver.
  RowBuffer responses;
  /// Samples of further delay for each row.
  std::vector<double> delays;

  int receivers() const { return responses.count() / static_cast<int>(directions.size()); }
};

/// What a head hears: in a free field, or from loudspeakers in a room.
struct HeadResponses {
  /// One; or one for each loudspeaker, if the head was turned while it heard several.
  std::vector<SofaResponses> sets;
  /// Their directions in the room; none for a free field.
  std::vector<Vec3> loudspeakers;
};

// Of several distances these take the one with the most directions, and of those the farthest. They
// throw UserError for a file that is not fit for the use.

/// From a file of any convention that holds FIRs or transfer functions for two ears.
HeadResponses read_sofa_head(const File& file);
/// From one that holds FIRs for any number of receivers.
SofaResponses read_sofa_receivers(const File& file);

}  // namespace earfield
