#pragma once

#include <pybind11/pybind11.h>

#include "engine/host/render.h"

// Arrays pass both ways by the buffer protocol, so that no version of NumPy is compiled in.

namespace earfield::python {

namespace py = pybind11;

/// A view of (frames, channels) of float32 or float64, with any strides.
class SoundArray {
 public:
  /// With the GIL; the other members do without.
  explicit SoundArray(const py::buffer& array);

  std::int64_t frames() const { return view_.shape[0]; }
  int channels() const { return static_cast<int>(view_.shape[1]); }

  /// As a SoundSource does, from frame `first`.
  int read(std::int64_t first, Rows rows) const;
  SoundSource source() const;
  RowBuffer rows() const;

 private:
  py::buffer_info view_;
};

/// Floats in C order, which NumPy takes over without a copy.
struct Block {
  /// (frames, channels)
  static Block of(ConstRows rows);
  /// With no frames yet. Samples are (frames, channels); powers have a further axis of bins or
  /// bands; and spectra have one more, of a real and an imaginary part.
  static Block for_frames_of(const Stream& stream);
  /// A copy of a C-contiguous array of float32.
  static Block copy_of(const py::buffer& array);

  /// As a SoundSink takes frames.
  void append(ConstRows rows, int first, int count);
  /// The reverse, for spectra and powers. Zeros after the last frame.
  void read_frame(std::int64_t index, Rows rows) const noexcept;

  py::buffer_info buffer();

  std::vector<py::ssize_t> shape;
  std::vector<float> values;
};

/// What the Python class `Signal` has of a stream, less its values.
py::dict description_of(const Stream& stream, double rate);

}  // namespace earfield::python
