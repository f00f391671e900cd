#include "tools/python/arrays.h"

#include <cstring>
#include <numeric>

#include <pybind11/stl.h>

namespace earfield::python {
namespace {

template <class Sample>
void gather(const char* first, py::ssize_t stride, int count, float* row) {
  for (int n = 0; n < count; ++n) {
    Sample sample = 0;
    std::memcpy(&sample, first + n * stride, sizeof sample);  // NumPy's arrays need not be aligned
    row[n] = static_cast<float>(sample);
  }
}

/// Four channels that lie side by side, to four rows. Returns how many frames it has done.
int gather_four(const char* first, py::ssize_t stride, int count, Rows rows) {
  using Four = float __attribute__((vector_size(4 * sizeof(float))));
  int n = 0;
  for (; n + 4 <= count; n += 4) {
    std::array<Four, 4> tile{};
    for (int i = 0; i < 4; ++i) std::memcpy(&tile[i], first + (n + i) * stride, sizeof(Four));
    // Two perfect shuffles are a transpose.
    for (int pass = 0; pass < 2; ++pass) {
      const auto [a, b, c, d] = tile;
      tile = {__builtin_shufflevector(a, c, 0, 4, 1, 5), __builtin_shufflevector(a, c, 2, 6, 3, 7),
              __builtin_shufflevector(b, d, 0, 4, 1, 5), __builtin_shufflevector(b, d, 2, 6, 3, 7)};
    }
    for (int i = 0; i < 4; ++i) std::memcpy(rows[i] + n, &tile[i], sizeof(Four));
  }
  return n;
}

void weave(ConstRows rows, int first, int count, float* to) {
  // With a constant stride, the loop for ears and spectra is vectorised.
  for (int n = 0; rows.count == 2 && n < count; ++n) {
    to[2 * n] = rows[0][first + n];
    to[2 * n + 1] = rows[1][first + n];
  }
  for (int row = 0; rows.count != 2 && row < rows.count; ++row) {
    for (int n = 0; n < count; ++n)
      to[static_cast<std::ptrdiff_t>(n) * rows.count + row] = rows[row][first + n];
  }
}

std::vector<double> frequencies_of(const Stream& stream, double rate) {
  if (stream.domain == Domain::time) return {};
  const bool banded = stream.domain == Domain::bands;
  std::vector<double> hertz(banded ? stream.bands->count() : stream.framing.bins());
  for (int k = 0; k < std::ssize(hertz); ++k)
    hertz[k] = banded ? stream.bands->hertz(k) : k * rate / stream.framing.window;
  return hertz;
}

}  // namespace

SoundArray::SoundArray(const py::buffer& array) : view_(array.request()) {
  if (view_.ndim != 2 || !(view_.format.ends_with('f') || view_.format.ends_with('d')))
    throw py::type_error("sound is (frames, channels) of float32 or float64");
}

int SoundArray::read(std::int64_t first, Rows rows) const {
  const auto count = static_cast<int>(std::clamp<std::int64_t>(frames() - first, 0, rows.width));
  const auto at = [&](int frame, int channel) {
    return static_cast<const char*>(view_.ptr) + (first + frame) * view_.strides[0] +
           channel * view_.strides[1];
  };
  const bool floats = view_.itemsize == sizeof(float);
  int done = 0;
  for (int c = 0; floats && view_.strides[1] == sizeof(float) && rows.count >= 4 && c < rows.count;
       c += 4) {
    const int lowest = std::min(c, rows.count - 4);
    done = gather_four(at(0, lowest), view_.strides[0], count, rows.slice(lowest, 4));
  }
  for (int c = 0; c < rows.count; ++c) {
    (floats ? gather<float> : gather<double>)(at(done, c), view_.strides[0], count - done,
                                              rows[c] + done);
    std::fill(rows[c] + count, rows[c] + rows.width, 0.0F);
  }
  return count;
}

SoundSource SoundArray::source() const {
  return [this, done = std::int64_t{0}](Rows rows) mutable {
    const int count = read(done, rows);
    done += count;
    return count;
  };
}

RowBuffer SoundArray::rows() const {
  if (frames() * channels() > INT32_MAX) fail("the sound is too long to be held whole");
  RowBuffer whole(channels(), static_cast<int>(frames()));
  read(0, whole.rows());
  return whole;
}

Block Block::of(ConstRows rows) {
  Block block{{0, rows.count}};
  block.append(rows, 0, rows.width);
  return block;
}

Block Block::for_frames_of(const Stream& stream) {
  Block block{{0, stream.size()}};
  if (stream.domain != Domain::time) block.shape.push_back(std::ssize(frequencies_of(stream, 1)));
  if (stream.domain == Domain::spectrum) block.shape.push_back(2);
  return block;
}

Block Block::copy_of(const py::buffer& array) {
  const py::buffer_info view = array.request();
  if (view.format != "f" || PyBuffer_IsContiguous(view.view(), 'C') == 0)
    throw py::type_error("the array must be C-contiguous, and of float32");
  const auto* first = static_cast<const float*>(view.ptr);
  return {view.shape, {first, first + view.size}};
}

void Block::append(ConstRows rows, int first, int count) {
  const bool samples = shape.size() == 2;
  const py::ssize_t length = samples ? count : shape[2];
  // Samples interleave all rows, and spectra each pair.
  const int woven = samples ? rows.count : rows.count / static_cast<int>(shape[1]);
  const std::size_t start = values.size();
  values.resize(start + rows.count * length);
  for (int row = 0; row < rows.count; row += woven)
    weave(rows.slice(row, woven), first, static_cast<int>(length),
          values.data() + start + row * length);
  shape[0] += samples ? count : 1;
}

void Block::read_frame(std::int64_t index, Rows rows) const noexcept {
  rows.clear();
  if (index >= shape[0]) return;
  const py::ssize_t length = shape[2];
  const int woven = rows.count / static_cast<int>(shape[1]);
  for (int row = 0; row < rows.count; ++row) {
    const float* from = &values[(index * rows.count + row / woven * woven) * length + row % woven];
    for (py::ssize_t n = 0; n < length; ++n) rows[row][n] = from[n * woven];
  }
}

py::buffer_info Block::buffer() {
  std::vector<py::ssize_t> strides(shape.size());
  std::exclusive_scan(shape.rbegin(), shape.rend(), strides.rbegin(), py::ssize_t{sizeof(float)},
                      std::multiplies());
  values.reserve(1);  // a buffer's address is never null
  return {values.data(), shape, strides};
}

py::dict description_of(const Stream& stream, double rate) {
  using namespace py::literals;
  constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();
  std::vector<std::array<double, 2>> directions(stream.size(), {kUnknown, kUnknown});
  std::vector<std::array<double, 3>> positions(stream.size(), {kUnknown, kUnknown, kUnknown});
  for (int c = 0; c < stream.size(); ++c) {
    const Channel& channel = stream.channels[c];
    const bool is_microphone = channel.role == Channel::Role::microphone;
    if (is_microphone || (channel.has_place() && channel.place.is_position())) {
      const auto [x, y, z] = is_microphone ? channel.microphone.position : channel.place.vector;
      positions[c] = {x, y, z};
    }
    if (!channel.has_place()) continue;
    const Vec3 towards = channel.place.seen_from(stream.seat.value_or(Vec3{}));
    directions[c] = {azimuth_degrees(towards), elevation_degrees(towards)};
  }
  const Framing framing = stream.domain == Domain::time ? Framing{0, 1} : stream.framing;
  return py::dict("domain"_a = describe(stream.domain), "rate"_a = rate, "hop"_a = framing.hop,
                  "window"_a = framing.window, "frequencies"_a = frequencies_of(stream, rate),
                  "directions"_a = directions, "positions"_a = positions);
}

}  // namespace earfield::python
