#include "engine/host/live/recorder.h"

#include <cerrno>
#include <fstream>

#include "engine/io/motion_file.h"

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
  fs::path aside;
  for (int n = 1; aside.empty() || exists(aside, error); ++n) {
    aside = fs::path(path).replace_extension(fmt::format("{}{}", n, path.extension().string()));
  }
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

PoseRecorder::PoseRecorder(const fs::path& path, Ring<TimedPose>& poses, Warn warn) {
  move_aside(path, warn);
  std::ofstream opened(path);
  if (!opened)
    fail("cannot record to {}: {}", path.string(), std::generic_category().message(errno));
  thread_ = std::jthread([this, path, &poses, warn = std::move(warn),
                          file = std::move(opened)](const std::stop_token& stop) mutable {
    std::string rows = pose_header(true);
    keep_draining(stop, [&] {
      for (TimedPose next; poses.pop({&next, 1});) rows += pose_row(next.seconds, next.pose);
      // Whole rows at a time, so that the file still reads if the process is killed.
      file << std::exchange(rows, {}) << std::flush;
      if (!file && !failed_.exchange(true))
        warn(fmt::format("cannot write {}. The recording has stopped; the sound goes on.",
                         path.string()));
    });
  });
}

}  // namespace earfield
