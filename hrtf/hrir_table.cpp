#include "hrtf/hrir_table.h"

#include <cstring>

namespace earfield {
namespace {

static_assert(std::endian::native == std::endian::little);

struct TableHeading {
  std::uint32_t directions;
  std::uint32_t faces;
  std::uint32_t taps;
  float rate;
  /// Of a sample's last bit.
  float step;
};

template <class T>
void append_values(const std::vector<T>& values, std::string& bytes) {
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T));
}

/// From the front of `bytes`. None if there are too few.
template <class T>
std::vector<T> take_values(std::uint64_t count, std::span<const char>& bytes) {
  if (count == 0 || count > bytes.size() / sizeof(T)) return {};
  std::vector<T> values(count);
  std::memcpy(values.data(), bytes.data(), values.size() * sizeof(T));
  bytes = bytes.subspan(values.size() * sizeof(T));
  return values;
}

}  // namespace

std::string HrirTable::pack() const {
  const float step = std::max(peak_of(responses.rows()), 1e-20F) / INT16_MAX;
  std::vector<std::int16_t> samples(responses.rows().size());
  std::ranges::transform(responses.rows(), samples.begin(), [&](float sample) {
    return static_cast<std::int16_t>(std::lround(sample / step));
  });
  std::string bytes;
  append_values<TableHeading>(
      {{static_cast<std::uint32_t>(directions.size()), static_cast<std::uint32_t>(faces.size()),
        static_cast<std::uint32_t>(responses.width()), static_cast<float>(rate), step}},
      bytes);
  append_values(directions, bytes);
  append_values(faces, bytes);
  append_values(shifts, bytes);
  append_values(samples, bytes);
  return bytes;
}

HrirTable HrirTable::unpack(std::span<const char> bytes) {
  const auto headings = take_values<TableHeading>(1, bytes);
  if (headings.empty()) return {};
  const TableHeading heading = headings[0];
  const std::uint64_t rows = std::uint64_t{2} * heading.directions;
  HrirTable table{.rate = heading.rate};
  table.directions = take_values<Vec3>(heading.directions, bytes);
  table.faces = take_values<std::array<int, 3>>(heading.faces, bytes);
  table.shifts = take_values<double>(rows, bytes);
  const auto samples = take_values<std::int16_t>(rows * heading.taps, bytes);
  if (table.faces.empty() || table.shifts.empty() || samples.empty() || !bytes.empty()) return {};
  table.responses = RowBuffer(static_cast<int>(rows), static_cast<int>(heading.taps));
  std::ranges::transform(samples, table.responses[0], [&](std::int16_t sample) {
    return heading.step * static_cast<float>(sample);
  });
  return table;
}

}  // namespace earfield
