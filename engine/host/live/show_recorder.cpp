#include "engine/host/live/show_recorder.h"

#include "engine/io/motion_file.h"

namespace earfield {

ShowRecorder::ShowRecorder(const ShowFiles& files, LiveGraph& graph, std::deque<PoseRelay>& heads,
                           const Warn& warn)
    : graph_(graph),
      heads_(heads),
      poses_(files.poses.size()),
      folder_(std::filesystem::path(files.automation).parent_path()) {
  const int rate = static_cast<int>(graph.request().rate);
  const Player& player = graph.player();
  if (!files.output.empty())
    output_.emplace(files.output, SoundFormat{rate, player.outputs()}, warn);
  if (!files.input.empty()) input_.emplace(files.input, SoundFormat{rate, player.inputs()}, warn);
  if (!files.automation.empty()) automation_.emplace(files.automation, automation_header(), warn);
  for (std::size_t i = 0; i < poses_.size(); ++i) {
    if (!files.poses[i].empty()) poses_[i].emplace(files.poses[i], pose_header(true), warn);
  }
}

void ShowRecorder::start(std::int64_t frame) {
  first_frame_ = frame;
  start_seconds_ = static_cast<double>(frame) / graph_.request().rate;
  for (std::size_t i = 0; i < poses_.size(); ++i) {
    if (!poses_[i]) continue;
    heads_[i].add(this, [this, i, frame](const TimedPose& next) {
      // The head may have been still for hours before a take.
      const double seconds = next.seconds - start_seconds_;
      poses_[i]->append(pose_row(frame == 0 ? seconds : std::max(seconds, 0.0), next.pose));
    });
  }
  if (!automation_) return;
  // While the graph stays as it was given, a render is free to take another.
  first_graph_ = graph_.playing();
  if (graph_.swaps() > 0) write_first_graph();
  for (const std::string& setting : first_graph_ ? first_graph_->settings : Names())
    write({start_seconds_, {std::string(kSetRow), setting}});
  if (const double clock = start_seconds_ + graph_.player().clock_offset(); clock != 0)
    write({start_seconds_, {std::string(kClockRow), fmt::format("{:.6f}", clock)}});
  graph_.desk().add(*this, start_seconds_);
}

void ShowRecorder::finish() {
  graph_.desk().remove(*this);
  for (PoseRelay& head : heads_) head.remove(this);
  if (output_) output_->finish();
  if (input_) input_->finish();
  if (automation_) automation_->finish();
  for (std::optional<TextRecorder>& poses : poses_) {
    if (poses) poses->finish();
  }
}

bool ShowRecorder::failed() const {
  const auto has_failed = [](const auto& file) { return file && file->failed(); };
  return has_failed(output_) || has_failed(input_) || has_failed(automation_) ||
         std::ranges::any_of(poses_, has_failed);
}

std::int64_t ShowRecorder::dropped_frames() const {
  return (output_ ? output_->dropped_frames() : 0) + (input_ ? input_->dropped_frames() : 0);
}

void ShowRecorder::push(ConstRows in, ConstRows out, int count, std::int64_t frame) noexcept {
  if (frame < first_frame_) return;
  if (output_) output_->push(out, count);
  if (input_) input_->push(in, count);
}

void ShowRecorder::write_first_graph() {
  write({0, {std::string(kGraphRow), ""}, {}, std::exchange(first_graph_, std::nullopt)});
}

void ShowRecorder::write(const Change& change) {
  if (change.graph && first_graph_) write_first_graph();
  Change own = change;
  own.seconds -= start_seconds_;
  // Of the graphs up to the time 0, a render starts with the last in the file.
  if (own.graph || own.setting.control == kMuteRow) own.seconds = std::max(own.seconds, 0.0);
  automation_->append(automation_row(own, folder_));
}

void ShowRecorder::mark(const std::string& cue) { automation_->append("# " + cue + "\n"); }

}  // namespace earfield
