#include "tools/plugin/deck.h"

namespace earfield {
namespace {

constexpr int kFadeFrames = 512;

/// Scales by a fade of which `left` frames remain, and counts them off.
void fade(Rows rows, int& left, bool rising) noexcept {
  for (int n = 0; n < rows.width; ++n) {
    left = std::max(left - 1, 0);
    const float gain = static_cast<float>(rising ? kFadeFrames - left : left) / kFadeFrames;
    for (int c = 0; c < rows.count; ++c) rows[c][n] *= gain;
  }
}

}  // namespace

Deck::Deck(int inputs)
    : inputs_(inputs),
      in_(static_cast<std::size_t>(inputs) * HostedGraph::kMostFrames),
      out_(kPluginOutputs * HostedGraph::kMostFrames) {}

void Deck::offer(std::unique_ptr<SessionLoad> load, int edition) {
  loads_.push_back(std::make_unique<Load>(Load{std::move(load), edition}));
  const Load* untaken = offered_.exchange(loads_.back().get());
  edition_ = edition;
  std::erase_if(loads_, [&](const auto& each) { return each.get() == untaken; });
}

const SessionLoad& Deck::current() const {
  const Load* playing = playing_;
  return *(playing != nullptr && playing->edition == edition_ ? *playing : *loads_.back()).session;
}

void Deck::tidy() {
  const auto playing = std::ranges::find(loads_, playing_.load(), &std::unique_ptr<Load>::get);
  if (playing != loads_.end()) loads_.erase(loads_.begin(), playing);
}

void Deck::restart() noexcept {
  take_offer();
  entering_ = 0;
}

void Deck::take_offer() noexcept {
  Load* next = offered_.exchange(nullptr);
  if (next != nullptr) playing_ = next;
  leaving_ = 0;
}

void Deck::process(const float* const* inputs, float* const* outputs, int frames, const Pose& head,
                   const HostControls& controls) noexcept {
  for (int done = 0; done < frames;) {
    const int count = std::min(frames - done, HostedGraph::kMostFrames);
    const Rows in{in_.data(), inputs_, count};
    const Rows out{out_.data(), kPluginOutputs, count};
    for (int c = 0; c < in.count; ++c) std::copy_n(inputs[c] + done, count, in[c]);
    play(in, out, head, controls);
    for (int c = 0; c < out.count; ++c) std::copy_n(out[c], count, outputs[c] + done);
    done += count;
  }
}

void Deck::play(Rows in, Rows out, const Pose& head, const HostControls& controls) noexcept {
  if (playing_ == nullptr) take_offer();
  const Load* load = playing_;
  if (leaving_ == 0 && load != nullptr && load->edition < edition_) leaving_ = kFadeFrames;
  // The input fades in, since the new graph's output comes only after its latency.
  if (entering_ > 0) fade(in, entering_, true);
  if (HostedGraph* graph = load != nullptr ? load->session->graph() : nullptr) {
    graph->process(in, out, head, controls);
  } else {
    out.clear();
  }
  if (leaving_ == 0) return;
  fade(out, leaving_, false);
  if (leaving_ > 0) return;
  take_offer();
  entering_ = kFadeFrames;
}

}  // namespace earfield
