#include "engine/host/live/recorder.h"

#include <cerrno>
#include <fstream>

namespace earfield {
namespace {

namespace fs = std::filesystem;

constexpr int kSecondsBuffered = 4;
constexpr std::chrono::milliseconds kPause{20};

/// Calls `drain` now and then, and once more after the request to stop.
void keep_draining(const std::stop_token& stop, const std::function<void()>& drain) {
  while (!stop.stop_requested()) {
    drain();
    std::this_thread::sleep_for(kPause);
  }
  drain();
}

void move_aside(const fs::path& path, const Warn& warn) {
  std::error_code error;
  if (!is_regular_file(path, error) || is_empty(path, error)) return;
  const fs::path aside = spare_name(path);
  fs::rename(path, aside, error);
  if (error) fail("cannot record to {}: {}", path.string(), error.message());
  warn(fmt::format("{} was there already, and is now {}", path.string(), aside.string()));
}

}  // namespace

SoundRecorder::SoundRecorder(const fs::path& path, const SoundFormat& format, Warn warn)
    : warn_(std::move(warn)),
      queue_(format.channels, kSecondsBuffered * format.rate),
      silence_(format.channels, kDefaultBlock) {
  move_aside(path, warn_);
  writer_.emplace(path, format, kDefaultBlock, SoundWriter::Mode::recording);
  thread_ = std::jthread([this](const std::stop_token& stop) { write(stop); });
}

void SoundRecorder::push(ConstRows rows, int count) noexcept {
  if (failed_.load(std::memory_order_relaxed)) return;
  const int repaid =
      static_cast<int>(std::min<std::int64_t>({silence_owed_, silence_.width(), queue_.room()}));
  queue_.push(silence_.rows(), repaid);
  silence_owed_ -= repaid;
  if (silence_owed_ == 0 && queue_.push(rows, count)) return;
  silence_owed_ += count;
  dropped_ += count;
}

void SoundRecorder::write(const std::stop_token& stop) {
  RowBuffer block(silence_.count(), kDefaultBlock);
  try {
    keep_draining(stop, [&] {
      while (const int count = std::min(queue_.frames(), block.width())) {
        queue_.pop(block.rows(), count);
        writer_->write(block.rows(), 0, count);
      }
    });
    writer_->close();
  } catch (const UserError& error) {
    failed_ = true;
    writer_.reset();
    warn_(fmt::format("{} The recording has stopped; the sound goes on.", error.what()));
  }
}

TextRecorder::TextRecorder(const fs::path& path, std::string header, Warn warn)
    : rows_(std::move(header)) {
  move_aside(path, warn);
  std::ofstream opened(path);
  if (!opened)
    fail("cannot record to {}: {}", path.string(), std::generic_category().message(errno));
  thread_ = std::jthread([this, path, warn = std::move(warn),
                          file = std::move(opened)](const std::stop_token& stop) mutable {
    keep_draining(stop, [&] {
      file << take_rows() << std::flush;
      if (!file && !failed_.exchange(true))
        warn(fmt::format("cannot write {}. The recording has stopped; the sound goes on.",
                         path.string()));
    });
  });
}

void TextRecorder::append(const std::string& rows) {
  const std::lock_guard lock(mutex_);
  rows_ += rows;
}

std::string TextRecorder::take_rows() {
  const std::lock_guard lock(mutex_);
  return std::exchange(rows_, {});
}

}  // namespace earfield
