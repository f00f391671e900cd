#include "hrtf/sofa.h"

#include <map>
#include <memory>
#include <span>

#include <mysofa.h>

#include "engine/text/user_error.h"

namespace earfield {
namespace {

constexpr double kLongestSeconds = 4;

std::string attribute(const MYSOFA_ATTRIBUTE* list, std::string_view name) {
  for (; list != nullptr; list = list->next) {
    if (list->name != nullptr && list->value != nullptr && list->name == name) return list->value;
  }
  return "";
}

std::string explain(int error) {
  switch (error) {
    case MYSOFA_INVALID_FORMAT:
      return "it is not a SOFA file, or it is damaged";
    case MYSOFA_UNSUPPORTED_FORMAT:
      return "libmysofa does not support the way that it is stored";
    case MYSOFA_READ_ERROR:
      return "it is cut short";
    case MYSOFA_NO_MEMORY:
      return "it is too large";
    default:
      if (error > 0 && error < MYSOFA_INVALID_FORMAT) return std::generic_category().message(error);
      return fmt::format("it is damaged, or is not an HRIR set (libmysofa error {})", error);
  }
}

/// Row `index` of a table of coordinates, or its only row.
Vec3 coordinates(const MYSOFA_ARRAY& array, unsigned index, Vec3 otherwise) {
  if (array.elements < 3) return otherwise;
  const float* row = array.values + (array.elements >= 3 * (index + 1) ? 3 * index : 0);
  if (attribute(array.attributes, "Type") != "spherical") return {row[0], row[1], row[2]};
  return row[2] * direction(row[0], row[1]);
}

/// A measurement's source as the listener sees it. Some sets turn the listener, not the source.
Vec3 source_position(const MYSOFA_HRTF& sofa, unsigned index) {
  const Vec3 front = unit(coordinates(sofa.ListenerView, index, kFront));
  Vec3 left = cross(coordinates(sofa.ListenerUp, index, kUp), front);
  left = unit(norm(left) > 1e-3 ? left : cross(kUp, front));
  const Vec3 source = coordinates(sofa.SourcePosition, index, kFront) -
                      coordinates(sofa.ListenerPosition, index, {});
  return {dot(source, front), dot(source, left), dot(source, cross(front, left))};
}

bool all_within(const MYSOFA_ARRAY& array, double limit) {
  return std::all_of(array.values, array.values + array.elements,
                     [limit](float x) { return std::abs(x) <= limit; });
}

/// Why the set cannot be used; empty if it can.
std::string fault_in(const MYSOFA_HRTF& sofa) {
  const std::string convention = attribute(sofa.attributes, "SOFAConventions");
  if (convention != "SimpleFreeFieldHRIR") {
    return fmt::format("its convention is '{}', and Earfield needs SimpleFreeFieldHRIR",
                       convention);
  }
  if (sofa.R != 2) return fmt::format("it has {} receivers, not two ears", sofa.R);
  const std::size_t pairs = sofa.M;
  const unsigned delays = sofa.DataDelay.elements;
  if (pairs == 0 || sofa.N == 0 || sofa.DataIR.elements != 2 * pairs * sofa.N ||
      (sofa.SourcePosition.elements != 3 * pairs && sofa.SourcePosition.elements != 3) ||
      sofa.DataSamplingRate.elements == 0 || (delays != 0 && delays != 2 && delays != 2 * pairs)) {
    return "the sizes of its tables disagree";
  }
  const double rate = sofa.DataSamplingRate.values[0];
  if (!(rate >= 4000 && rate <= 768000)) return fmt::format("its sample rate is {} Hz", rate);
  if (sofa.N > kLongestSeconds * rate || !all_within(sofa.DataDelay, kLongestSeconds * rate)) {
    return fmt::format("its responses or delays are longer than {} s", kLongestSeconds);
  }
  for (const MYSOFA_ARRAY* array : {&sofa.DataIR, &sofa.SourcePosition, &sofa.ListenerPosition,
                                    &sofa.ListenerView, &sofa.ListenerUp}) {
    if (!all_within(*array, 1e9)) return "it holds values that are not finite";
  }
  return "";
}

/// The measurements at one distance, without repeated directions.
std::vector<unsigned> choose_measurements(const std::vector<Vec3>& positions) {
  // Positions that were tracked, not assumed, scatter a little: shells are 5% thick.
  std::map<double, std::vector<unsigned>> shells;
  for (unsigned m = 0; m < positions.size(); ++m) {
    const double distance = norm(positions[m]);
    const auto shell = shells.lower_bound(distance / 1.05);
    (shell != shells.end() && shell->first <= distance * 1.05 ? shell->second : shells[distance])
        .push_back(m);
  }
  const auto fullest = std::max_element(
      shells.rbegin(), shells.rend(),
      [](const auto& a, const auto& b) { return a.second.size() < b.second.size(); });

  const double same = std::cos(radians(0.05));
  std::vector<unsigned> chosen;
  std::vector<Vec3> seen;
  for (const unsigned m : fullest->second) {
    const Vec3 towards = unit(positions[m]);
    if (std::ranges::any_of(seen, [&](Vec3 other) { return dot(towards, other) > same; })) continue;
    seen.push_back(towards);
    chosen.push_back(m);
  }
  return chosen;
}

}  // namespace

std::filesystem::path default_sofa() { return EARFIELD_DEFAULT_SOFA; }

// mysofa_open is avoided: it normalises on an arbitrary direction, and its resampler changes gain.
MeasuredHrirs read_sofa(const std::filesystem::path& path) {
  int error = MYSOFA_OK;
  const std::unique_ptr<MYSOFA_HRTF, decltype(&mysofa_free)> sofa(mysofa_load(path.c_str(), &error),
                                                                  mysofa_free);
  const std::string fault = sofa && error == MYSOFA_OK ? fault_in(*sofa) : explain(error);
  if (!fault.empty()) fail("cannot use {} as an HRTF set: {}", path.string(), fault);

  std::vector<Vec3> positions(sofa->M);
  for (unsigned m = 0; m < sofa->M; ++m) positions[m] = source_position(*sofa, m);
  const std::vector<unsigned> chosen = choose_measurements(positions);

  const ConstRows responses{sofa->DataIR.values, static_cast<int>(2 * sofa->M),
                            static_cast<int>(sofa->N)};
  const std::span<const float> delays(sofa->DataDelay.values, sofa->DataDelay.elements);
  MeasuredHrirs set{
      sofa->DataSamplingRate.values[0], {}, {2 * static_cast<int>(chosen.size()), responses.width}};
  int row = 0;
  for (const unsigned m : chosen) {
    set.directions.push_back(unit(positions[m]));
    // Receiver 1 is the left ear, even in the many files whose ReceiverPosition says otherwise.
    for (const unsigned source_row : {2 * m, 2 * m + 1}) {
      std::copy_n(responses[static_cast<int>(source_row)], responses.width, set.responses[row++]);
      set.delays.push_back(delays.empty() ? 0 : delays[source_row % delays.size()]);
    }
  }
  return set;
}

}  // namespace earfield
