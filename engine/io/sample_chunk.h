#pragma once

#include "engine/io/byte_source.h"

namespace earfield {

struct ChunkedFormat;

/// Where the samples lie in a WAV, RF64, BW64, W64, AIFF, CAF or AU file.
///
/// The size in the header is often wrong: it is stale or 0 after a crash, a placeholder in a pipe,
/// and wraps round past 4 GiB. So it counts only if the file ends there, or metadata follows.
class SampleChunk {
 public:
  /// Nothing for any other file. `bytes` must outlive the result.
  static std::optional<SampleChunk> find(ByteSource& bytes);

  /// A file of the same format, with no samples.
  const std::string& empty_file() const { return empty_file_; }
  /// Of the samples, from `offset` among them; in a pipe, each read follows on from the last.
  std::size_t read(std::int64_t offset, std::span<char> bytes);

  // In bytes. Of a pipe, the real size is known once it has been read.
  /// Nothing if the header has a placeholder.
  std::optional<std::int64_t> declared_size() const { return declared_; }
  std::optional<std::int64_t> real_size() const { return real_; }
  /// Whether a second file comes after this one, as from `cat`.
  bool followed_by_another() const { return followed_; }

 private:
  SampleChunk(ByteSource& bytes, const ChunkedFormat& format) : bytes_(&bytes), format_(&format) {}

  bool find_in_chunks();
  bool find_in_au();
  void declare(std::uint64_t size);
  bool only_metadata_from(std::int64_t offset);
  /// Settles the real size at `next_stop_`, or moves that on.
  void try_stop();

  ByteSource* bytes_;
  const ChunkedFormat* format_;
  std::string empty_file_;
  std::int64_t start_ = 0;
  std::optional<std::int64_t> declared_;
  std::optional<std::int64_t> real_;
  /// The next size at which the samples may end.
  std::int64_t next_stop_ = INT64_MAX / 2;
  bool followed_ = false;
};

}  // namespace earfield
