#include "engine/io/byte_source.h"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include <fcntl.h>
#include <sys/stat.h>

namespace earfield {

ByteSource::ByteSource(const File& file)
    : name_(file.path() == "-" ? "standard input" : file.name()), in_memory_(file.in_memory()) {
  if (in_memory_ != nullptr) {
    size_ = std::ssize(*in_memory_);
    return;
  }
  const bool standard = file.path() == "-";
  if (standard && isatty(STDIN_FILENO) != 0)
    fail("sound cannot come from a terminal; name a file, or add a pipe");
  descriptor_ = Descriptor(standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                    : open(file.path().c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (!descriptor_ || fstat(descriptor_.number(), &status) != 0)
    fail("cannot read {}: {}", name_, std::strerror(errno));
  if (S_ISDIR(status.st_mode)) fail("{} is a folder, not a file", name_);
  // Someone else may have read the start of standard input.
  if (!S_ISREG(status.st_mode) || lseek(descriptor_.number(), 0, SEEK_CUR) != 0) return;
  size_ = status.st_size;
  std::error_code ignored;
  if (!standard) path_ = canonical(file.path(), ignored);
}

ByteSource::ByteSource(Descriptor pipe, std::string name)
    : name_(std::move(name)), descriptor_(std::move(pipe)) {}

std::size_t ByteSource::read_descriptor(std::int64_t offset, std::span<char> bytes) noexcept {
  std::size_t done = 0;
  while (done < bytes.size()) {
    const std::span rest = bytes.subspan(done);
    const ssize_t count = size_ ? pread(descriptor_.number(), rest.data(), rest.size(),
                                        offset + static_cast<std::int64_t>(done))
                                : ::read(descriptor_.number(), rest.data(), rest.size());
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) error_ = errno;
    if (count <= 0) break;
    done += count;
  }
  return done;
}

std::string ByteSource::peek(std::int64_t offset, std::size_t count) {
  if (size_) {
    std::string bytes(std::min<std::size_t>(count, std::max<std::int64_t>(*size_ - offset, 0)),
                      '\0');
    bytes.resize(read(offset, bytes));
    return bytes;
  }
  constexpr std::size_t kFarthestAhead = 64 << 20;
  const auto first = static_cast<std::size_t>(offset - ahead_offset_);
  if (first > kFarthestAhead) return "";
  if (const std::size_t held = ahead_.size(); held < first + count) {
    ahead_.resize(first + std::min(count, kFarthestAhead));
    ahead_.resize(held + read_descriptor(0, std::span(ahead_).subspan(held)));
  }
  return ahead_.substr(std::min(first, ahead_.size()), count);
}

std::size_t ByteSource::read(std::int64_t offset, std::span<char> bytes) noexcept {
  if (size_ && (offset < 0 || offset >= *size_)) return 0;
  if (in_memory_ != nullptr) return in_memory_->copy(bytes.data(), bytes.size(), skipped_ + offset);
  if (size_) return read_descriptor(skipped_ + offset, bytes);
  const auto first = static_cast<std::size_t>(offset - ahead_offset_);
  if (first > ahead_.size()) return 0;
  std::size_t done = ahead_.copy(bytes.data(), bytes.size(), first);
  // Dropping the bytes at each read would cost the square of their number.
  if (first + done < ahead_.size()) return done;
  done += read_descriptor(0, bytes.subspan(done));
  ahead_.clear();
  ahead_offset_ = offset + static_cast<std::int64_t>(done);
  return done;
}

void ByteSource::require_no_error() const {
  if (error_ != 0) fail("cannot read {}: {}", name_, std::strerror(error_));
}

void ByteSource::copy_to_temporary_file() {
  std::error_code ignored;
  const std::filesystem::path folder = std::filesystem::temp_directory_path(ignored);
  const auto refuse = [&] {
    fail("cannot keep a copy of {} in {}: {}; set TMPDIR, or give it as a file", name_,
         folder.string(), std::strerror(errno));
  };
  std::string path = folder / "earfield-XXXXXX";
  Descriptor copy(mkostemp(path.data(), O_CLOEXEC));
  if (!copy) refuse();
  unlink(path.c_str());
  std::int64_t size = 0;
  std::string piece(1 << 16, '\0');
  while (const std::size_t count = read(size, piece)) {
    for (std::size_t done = 0; done < count;) {
      const ssize_t written = write(copy.number(), &piece[done], count - done);
      if (written < 0) refuse();
      done += written;
    }
    size += static_cast<std::int64_t>(count);
  }
  require_no_error();
  descriptor_ = std::move(copy);
  in_memory_ = nullptr;
  skipped_ = 0;
  size_ = size;
}

void ByteSource::skip(std::int64_t count) {
  if (!size_) {
    peek(count, 1);
    ahead_.erase(0, count);
    return;
  }
  count = std::min(count, *size_);
  skipped_ += count;
  *size_ -= count;
}

void ByteSource::spool() {
  if (!size_) copy_to_temporary_file();
}

std::filesystem::path ByteSource::shared_path() {
  if (!size_ || in_memory_ != nullptr) copy_to_temporary_file();
  if (!path_.empty()) return path_;
  return fmt::format("/proc/{}/fd/{}", getpid(), descriptor_.number());
}

std::uint64_t big_endian(std::string_view bytes) {
  std::uint64_t number = 0;
  for (const char byte : bytes) number = number << 8 | static_cast<unsigned char>(byte);
  return number;
}

std::uint64_t little_endian(std::string_view bytes) {
  return big_endian(std::string(bytes.rbegin(), bytes.rend()));
}

std::string little_endian_bytes(std::uint64_t number, int size) {
  std::string bytes;
  for (int i = 0; i < size; ++i) bytes += static_cast<char>(number >> (8 * i));
  return bytes;
}

std::string big_endian_bytes(std::uint64_t number, int size) {
  std::string bytes = little_endian_bytes(number, size);
  std::ranges::reverse(bytes);
  return bytes;
}

}  // namespace earfield
