#pragma once

#include <span>
#include <vector>

#include "engine/space/mic_array.h"

namespace earfield {

/// The symmetry group of an array: those reflections of the three axes, singly or together, that
/// only exchange its microphones or turn their signs. A circle has four, with the identity; a
/// regular sphere and Ambisonics have eight; an irregular array has the identity alone.
///
/// Some sums and differences of the microphones keep or turn their sign under each mirror. Their
/// *parity* says which: mirror g turns the sign if g & parity has an odd number of bits. So a
/// response to one direction gives those to all its images, by a Walsh-Hadamard transform.
class ArrayMirrors {
 public:
  struct Term {
    int microphone;
    double weight;
    bool operator==(const Term&) const = default;
  };
  using Combination = std::vector<Term>;

  struct Options {
    /// The responses must match up to this frequency, with at most this share of their power amiss.
    double highest_hertz;
    double tolerance;
    /// False to leave out the mirrors that turn up into down.
    bool vertical;
  };

  /// The directions of a grid, as the images of a few.
  struct Orbits {
    /// A direction of each orbit, and how many of the grid's it stands for.
    std::vector<Vec3> leaders;
    std::vector<int> sizes;
    /// For each of the grid's, its *slot*: its orbit times the number of mirrors, plus its mirror.
    /// A direction that is its own image leaves a slot empty.
    std::vector<int> slots;
  };

  ArrayMirrors(const MicArray& array, Options options);

  /// The number of mirrors, and of parities.
  int size() const { return static_cast<int>(mirrors_.size()); }
  Vec3 image(int mirror, Vec3 direction) const;
  /// Those of all parities together are an orthonormal basis.
  std::vector<Combination> combinations(int parity) const;
  Orbits orbits(std::span<const Vec3> directions) const;

 private:
  struct Mirror {
    /// A bit for each axis that it turns.
    int axes;
    /// Each microphone hears a direction's image as this one hears the direction, by this sign.
    std::vector<Term> partners;

    Mirror after(const Mirror& other) const;
    bool operator==(const Mirror&) const = default;
  };

  void admit(const Mirror& mirror);

  std::vector<Mirror> mirrors_;
};

}  // namespace earfield
