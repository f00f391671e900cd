#pragma once

#include <functional>

#include <sndfile.h>

#include "engine/io/sound_file.h"

namespace earfield {

/// libsndfile, reading from a function.
class SndfileInput {
 public:
  /// Fills the span from an offset, and returns how many bytes there were. It must not throw.
  using Read = std::function<std::size_t(std::int64_t, std::span<char>)>;

  /// `format` describes samples that have no header.
  SndfileInput(Read read, std::int64_t size, SF_INFO format = {});
  SndfileInput(const SndfileInput&) = delete;
  SndfileInput& operator=(const SndfileInput&) = delete;

  /// Null if libsndfile does not know the file.
  SNDFILE* file() const { return file_.get(); }
  const SF_INFO& info() const { return info_; }
  /// From a channel mask or layout, or the mark of Ambisonic B-format.
  Names labels() const;

  int decode(std::span<float> samples) const {
    return static_cast<int>(
        sf_readf_float(file(), samples.data(), std::ssize(samples) / info_.channels));
  }
  bool seek(std::int64_t frame) const { return sf_seek(file(), frame, SEEK_SET) == frame; }

 private:
  Read read_;
  std::int64_t size_;
  std::int64_t position_ = 0;
  SF_INFO info_;
  SoundFileHandle file_;
};

}  // namespace earfield
