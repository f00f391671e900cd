#pragma once

#include <span>

#include "hrtf/sofa.h"
#include "hrtf/sphere_mesh.h"

namespace earfield {

/// The first sample that has the greatest magnitude.
int peak_index(std::span<const float> response);

/// When a response first reaches 0.3 of its peak, to a fraction of a sample. It is read between
/// the samples too, since a peak that falls there would otherwise be missed.
double onset_of(std::span<const float> response);

/// For each row, the sample by which to line it up with those of the neighbouring directions.
///
/// Sound reaches the far ear round both sides of the head, and a threshold finds one arrival here
/// and the other there; blended so, neighbours cancel. So the onsets are moved, by least squares,
/// to where each pair that `mesh` joins is most alike.
std::vector<double> agreeing_onsets(const MeasuredHrirs& measured, const SphereMesh& mesh);

}  // namespace earfield
