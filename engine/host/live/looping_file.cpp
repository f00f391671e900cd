#include "engine/host/live/looping_file.h"

#include "engine/dsp/float_hygiene.h"

namespace earfield {
namespace {

constexpr int kBlock = 1024;
constexpr int kSecondsReadAhead = 2;

}  // namespace

LoopingFile::LoopingFile(std::filesystem::path path, int rate, Warn warn)
    : path_(std::move(path)), reader_(path_), queue_(reader_.channels(), kSecondsReadAhead * rate) {
  if (reader_.rate() != rate) resampler_.emplace(reader_.channels(), reader_.rate(), rate);
  std::ranges::for_each(reader_.facts().doubts, warn);
  fill_queue();
  thread_ = std::jthread([this, warn = std::move(warn)](const std::stop_token& stop) {
    try {
      for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(20)))
        fill_queue();
    } catch (const UserError& error) {
      warn(error.what());
    }
  });
}

void LoopingFile::read(Rows rows) noexcept {
  if (queue_.pop(rows, rows.width)) return;
  rows.clear();
  missed_ += rows.width;
}

void LoopingFile::fill_queue() {
  while (queue_.push(waiting_.rows(), waiting_.width())) waiting_ = next_block();
}

RowBuffer LoopingFile::next_block() {
  RowBuffer block(reader_.channels(), kBlock);
  int frames = reader_.read(block.rows());
  if (frames == 0) {
    reader_.rewind();
    frames = reader_.read(block.rows());
    if (frames == 0)
      fail("cannot loop {}: it is empty, or not a file that can be read twice", path_.string());
  }
  // The resampler would smear a NaN over the samples round it.
  if (resampler_) zero_wild_values(block.rows(), kLargestSample);
  return resampler_ ? resampler_->process(block.rows(), frames)
                    : first_frames(block.rows(), frames);
}

}  // namespace earfield
