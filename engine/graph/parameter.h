#pragma once

#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "engine/graph/stock.h"
#include "engine/text/units.h"

namespace earfield {

/// The most channels on an edge, and so the most sources, beams or regions.
constexpr int kMostChannels = 1024;

/// What a parameter's value looks like.
enum class Form {
  number,
  integer,
  flag,
  choice,
  text,
  file,
  /// One file or a list of them.
  files,
  /// One number or a list of them.
  numbers,
  /// Channel numbers, from 1.
  channels,
  /// Rows of numbers, all of one length.
  matrix,
  /// [x, y, z]
  point,
  points,
  /// [azimuth, elevation], or an azimuth alone.
  direction,
  directions,
  /// A count, or directions.
  regions,
  /// A file, or rows of [time, azimuth, elevation] or [time, x, y, z].
  path,
  paths,
  /// A list or a map that its owner reads.
  section,
};

class Arguments;

/// A parameter's one declaration: checking, help and the reference all come from it.
struct Parameter {
  static constexpr double kUnbounded = std::numeric_limits<double>::infinity();

  std::string name;
  Form form = Form::number;
  Measure measure = Measure::none;
  /// The default, as YAML. Without one the parameter may be left unset, unless it is required.
  std::string preset;
  bool required = false;
  double least = -kUnbounded;
  double most = kUnbounded;
  Names choices;
  /// Where a file's name is looked up if no such file exists.
  const Shelf* shelf = nullptr;
  /// A number, flag or choice that may change while the graph plays.
  bool live = false;
  std::string help;
  /// A default that follows from the parameters declared before it, as YAML; empty for `preset`.
  std::string (*implied)(const Arguments& earlier) = nullptr;
  /// A live choice of the same node that a live change of this one also makes: its name and value.
  std::pair<std::string, std::string> chooses;

  /// "-120 to 60 dB", "mvdr or delay-and-sum", "[x, y, z]"
  std::string accepts() const;
};

using Parameters = std::vector<Parameter>;

inline Parameters operator+(Parameters first, const Parameters& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace earfield
