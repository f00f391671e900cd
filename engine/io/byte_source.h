#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "engine/io/descriptor.h"
#include "engine/io/files.h"

namespace earfield {

/// The bytes of a file on the disk or in memory, or of a pipe, in which one can look ahead.
class ByteSource {
 public:
  /// "-" is standard input. A file in memory must outlive this. Throws UserError.
  explicit ByteSource(const File& file);
  ByteSource(Descriptor pipe, std::string name);

  /// For messages.
  const std::string& name() const { return name_; }
  /// Nothing for a pipe.
  std::optional<std::int64_t> size() const { return size_; }

  /// Fewer than `count` at the end, and in a pipe beyond 64 MB from what was last read.
  std::string peek(std::int64_t offset, std::size_t count);
  /// Returns how many there were. A pipe forgets those, and all before them. It does not throw, so
  /// that a C library can call it.
  std::size_t read(std::int64_t offset, std::span<char> bytes) noexcept;
  /// Throws UserError if a read has failed.
  void require_no_error() const;

  /// From now on, offsets count from there. Nothing may have been read.
  void skip(std::int64_t count);
  /// Makes a pipe, of which nothing has been read, into a temporary file.
  void spool();
  /// Where another process finds the same bytes, while this object lives.
  std::filesystem::path shared_path();

 private:
  std::size_t read_descriptor(std::int64_t offset, std::span<char> bytes) noexcept;
  void copy_to_temporary_file();

  std::string name_;
  /// Empty for what no other process can open by name.
  std::filesystem::path path_;
  Descriptor descriptor_;
  std::optional<std::int64_t> size_;
  std::int64_t skipped_ = 0;
  const std::string* in_memory_ = nullptr;
  /// What has been taken from a pipe but not yet read, and its offset.
  std::string ahead_;
  std::int64_t ahead_offset_ = 0;
  int error_ = 0;
};

/// The unsigned number that is the whole of `bytes`.
std::uint64_t big_endian(std::string_view bytes);
std::uint64_t little_endian(std::string_view bytes);
/// The reverse, in `size` bytes.
std::string big_endian_bytes(std::uint64_t number, int size);
std::string little_endian_bytes(std::uint64_t number, int size);

}  // namespace earfield
