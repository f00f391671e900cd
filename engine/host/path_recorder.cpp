#include "engine/host/path_recorder.h"

namespace earfield {

PathRecorder::PathRecorder(const Plan& plan, std::size_t output)
    : environment_(plan.environment),
      output_(output),
      edge_(plan.outputs[output]),
      paths_(edge_->stream().size()) {}

void PathRecorder::watch(std::vector<SoundSink>& sinks) {
  sinks[output_] = [this, sink = sinks[output_]](ConstRows rows, int first, int count) {
    sink(rows, first, count);
    const Stream& stream = edge_->stream();
    note(stream.domain == Domain::time ? count : stream.framing.hop);
  };
}

void PathRecorder::note(int frames) {
  constexpr double kKeysPerSecond = 20;
  const int latency = edge_->latency();
  const Stream& stream = edge_->stream();
  const std::int64_t tick = (frames_ + latency) / environment_.tick;
  frames_ += frames;
  for (;; ++keys_) {
    const double seconds = static_cast<double>(keys_) / kKeysPerSecond;
    if (seconds * environment_.rate >= static_cast<double>(frames_)) return;
    for (int c = 0; c < stream.size(); ++c) {
      const Channel& channel = stream.channels[c];
      if (channel.presence_at(tick, latency) == Presence::absent) continue;
      const Vec3 towards = channel.place_at(tick, latency).seen_from(stream.seat.value_or(Vec3{}));
      paths_[c].turn_to(seconds, azimuth_degrees(towards), elevation_degrees(towards));
    }
  }
}

}  // namespace earfield
