#include "engine/host/live/played_file.h"

#include "engine/dsp/float_hygiene.h"

namespace earfield {
namespace {

constexpr int kBlock = 1024;
constexpr int kSecondsReadAhead = 2;
constexpr float kTransportFadeSeconds = 0.005F;

}  // namespace

PlayedFile::PlayedFile(std::filesystem::path path, int rate, Options options, Warn warn)
    : path_(std::move(path)),
      rate_(rate),
      reader_(path_),
      ratio_(static_cast<double>(rate) / reader_.rate()),
      declared_frames_(ratio_ * static_cast<double>(reader_.frames())),
      queue_(reader_.channels(), kSecondsReadAhead * rate),
      gain_(options.playing ? 1 : 0),
      playing_(options.playing),
      looping_(options.looping) {
  if (reader_.rate() != rate) resampler_.emplace(reader_.channels(), reader_.rate(), rate);
  std::ranges::for_each(reader_.facts().doubts, warn);
  fill_queue();
  thread_ = std::jthread([this, warn = std::move(warn)](const std::stop_token& stop) {
    try {
      for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(10))) {
        serve_seek();
        fill_queue();
      }
    } catch (const UserError& error) {
      warn(error.what());
    }
  });
}

void PlayedFile::read(Rows rows) noexcept {
  rows.clear();
  if (yielded_ != served_) return;
  const int asked = asked_;
  const bool sounds = playing_ && asked == yielded_;
  if (!sounds && gain_ == 0) {
    yielded_ = asked;
    return;
  }
  const double fade_left = std::ceil(gain_ * kTransportFadeSeconds * static_cast<float>(rate_));
  const double wanted = sounds ? rows.width : std::min<double>(rows.width, fade_left);
  // The reading thread is ahead, so it has met the end before it matters here.
  const double end = end_;
  const bool ends = !looping_ && position_ + wanted >= end;
  const int count = static_cast<int>(ends ? std::max(std::round(end - position_), 0.0) : wanted);
  if (!queue_.pop(rows, count)) {
    missed_ += rows.width;
    if (!sounds) gain_ = 0;
    return;
  }
  fade(rows, count, sounds ? 1 : 0);
  position_ = ends ? 0 : std::fmod(position_ + count, end);
  clock_ = ends ? 0 : clock_ + count;
  if (!ends) return;
  playing_ = false;
  gain_ = 0;
}

void PlayedFile::fade(Rows rows, int count, float target) noexcept {
  // A file's own start needs no fade, and would lose its attack.
  if (position_ == 0) gain_ = std::max(gain_, target);
  const float step = 1 / (kTransportFadeSeconds * static_cast<float>(rate_));
  for (int n = 0; n < count && (gain_ < 1 || target < 1); ++n) {
    gain_ = std::clamp(target, gain_ - step, gain_ + step);
    for (int c = 0; c < rows.count; ++c) rows[c][n] *= gain_;
  }
}

void PlayedFile::seek(double seconds) {
  const double last = length() > 0 ? length() - 1.0 / rate_ : 0;
  sought_ = rate_ * std::clamp(seconds, 0.0, std::max(last, 0.0));
  ++asked_;
}

double PlayedFile::seconds() const { return (asked_ == served_ ? position_ : sought_) / rate_; }

double PlayedFile::length() const {
  const double end = end_;
  return (std::isfinite(end) ? end : declared_frames_) / rate_;
}

void PlayedFile::serve_seek() {
  const int yielded = yielded_;
  if (yielded == served_) return;
  queue_.clear();
  waiting_ = {};
  if (resampler_) resampler_.emplace(reader_.channels(), reader_.rate(), rate_);
  reader_.seek(frames_read_ = std::llround(sought_ / ratio_));
  position_ = ratio_ * static_cast<double>(frames_read_);
  clock_ = std::llround(position_);
  fill_queue();
  served_ = yielded;
}

void PlayedFile::fill_queue() {
  while (queue_.push(waiting_.rows(), waiting_.width())) waiting_ = next_block();
}

RowBuffer PlayedFile::next_block() {
  RowBuffer block(reader_.channels(), kBlock);
  int frames = reader_.read(block.rows());
  if (frames == 0) {
    end_ = ratio_ * static_cast<double>(std::exchange(frames_read_, 0));
    reader_.rewind();
    frames = reader_.read(block.rows());
    if (frames == 0)
      fail("cannot loop {}: it is empty, or not a file that can be read twice", path_.string());
  }
  frames_read_ += frames;
  // The resampler would smear a NaN over the samples round it.
  if (resampler_) zero_wild_values(block.rows(), kLargestSample);
  return resampler_ ? resampler_->process(block.rows(), frames)
                    : first_frames(block.rows(), frames);
}

}  // namespace earfield
