#include "engine/io/array_patterns.h"

#include "engine/io/pattern_file.h"
#include "engine/io/sofa_array.h"
#include "engine/space/ambisonics.h"

namespace earfield {
namespace {

constexpr double kUsualShotgunLength = 0.2;

}  // namespace

std::shared_ptr<const Directivity> ArrayPatterns::of_row(Vec3 position) {
  if (table_.is_blank("pattern")) return nullptr;
  const std::string pattern = table_.text("pattern");
  const std::string name = lower_case(pattern);
  double size = name == "sphere" ? std::round(norm(position) * 1e4) / 1e4 : kUsualShotgunLength;
  if (!table_.is_blank("size")) size = table_.number("size");
  if ((name == "sphere" || name == "shotgun") && (size < 0.001 || size > 1)) {
    table_.refuse(fmt::format("the {} must be from 0.001 to 1 m, not {:g}; give it as 'size'",
                              name == "sphere" ? "sphere's radius" : "tube's length", size));
  }
  if (!made_.contains({pattern, size})) made_[{pattern, size}] = make(pattern, size);
  if (pattern == whole_) ++rows_of_whole_;
  return made_[{pattern, size}];
}

void ArrayPatterns::complete(std::vector<Microphone>& microphones, int channels) const {
  if (whole_.empty()) return;
  const int rows = static_cast<int>(microphones.size());
  if (rows_of_whole_ != rows)
    table_.refuse(fmt::format("'{}' must be the pattern of every row", whole_));
  std::vector<std::shared_ptr<const Directivity>> patterns;
  if (const auto format = AmbisonicFormat::named(lower_case(whole_))) {
    microphones.resize(format->size_within(rows == 1 ? channels : rows), microphones[0]);
    for (const Microphone& made : format->microphones(static_cast<int>(microphones.size())))
      patterns.push_back(made.directivity);
  } else if (has_extension(whole_, ".sofa")) {
    for (const Microphone& made : read_sofa_array(array_.beside(whole_)))
      patterns.push_back(made.directivity);
  } else {
    patterns = read_measurements(array_.beside(whole_), MicArray(microphones), warn_);
  }
  if (patterns.size() != microphones.size() || (rows > 1 && std::ssize(patterns) != rows))
    table_.refuse(
        fmt::format("'{}' is for {}, not {}", whole_, counted(std::ssize(patterns), "row"), rows));
  for (std::size_t m = 0; m < patterns.size(); ++m) microphones[m].directivity = patterns[m];
}

std::shared_ptr<const Directivity> ArrayPatterns::make(const std::string& pattern, double size) {
  const std::map<std::string, double> omni_parts{{"subcardioid", 0.7},
                                                 {"cardioid", 0.5},
                                                 {"supercardioid", kSupercardioid},
                                                 {"hypercardioid", 0.25},
                                                 {"figure-8", 0}};
  const std::string name = lower_case(pattern);
  if (name == "omni") return nullptr;
  if (name == "shotgun") return shotgun_pattern(size);
  if (name == "sphere") return rigid_sphere_pattern(size);
  if (omni_parts.contains(name)) return first_order_pattern(name, omni_parts.at(name));
  const bool ambisonic = AmbisonicFormat::named(name).has_value();
  if (ambisonic || array_.beside(pattern).size()) {
    if (!ambisonic && !has_extension(pattern, ".sofa") &&
        !lists_measurements(array_.beside(pattern)))
      return read_polar_table(array_.beside(pattern), warn_);
    whole_ = pattern;
    rows_of_whole_ = 0;
    return nullptr;
  }

  Names known{"omni", "shotgun", "sphere", "ambix", "fuma"};
  for (const auto& entry : omni_parts) known.push_back(entry.first);
  table_.refuse(
      fmt::format("'{}' is neither a pattern nor a file; {}", pattern, suggestion(name, known)));
}

}  // namespace earfield
