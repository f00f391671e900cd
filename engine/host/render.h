#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "engine/graph/player.h"

namespace earfield {

/// Fills a row for each channel, with zeros past the end, and returns the frames that were real.
using SoundSource = std::function<int(Rows)>;
/// Takes `count` frames of the rows, from frame `first`.
using SoundSink = std::function<void(ConstRows, int first, int count)>;

/// Streams a source through a processor, from its start, into a sink for each of its outputs and
/// then each tap. What each sink gets is aligned with the input and has its length, which is
/// returned. A tap of spectra or powers gets each frame that overlaps the input, whole; the first
/// ends one hop after the input starts. Any `control` is called ahead of each tick, and the nodes
/// then run one after another.
std::int64_t render(Processor& processor, const SoundSource& source,
                    const std::vector<SoundSink>& sinks, const std::function<void()>& control = {});

/// Reads from memory, which must outlive the source.
SoundSource source_from(ConstRows samples);
/// Tells `progress` how much of the `frames` it has read.
SoundSource reporting(SoundSource source, std::int64_t frames, Progress progress,
                      std::string_view task);
/// Writes to memory, which must be long enough.
SoundSink sink_into(Rows samples);

struct MemoryRender {
  /// The first listener's.
  PoseLog poses;
  int threads = 1;
  Names taps;
  /// As in PlanRequest.
  Names outputs;
  /// Is given the processor before it runs.
  std::function<void(Processor&)> prepare;
  /// Then it may wrap the sinks of the outputs and taps.
  std::function<void(const Plan&, std::vector<SoundSink>&)> watch;
  /// Is told of the plan's warnings, and afterwards of the faults that it met.
  Warn warn = ignore_warning;
  Progress progress = Recording().progress;
};

/// Compiles and renders sound that is in memory. Returns the outputs and then the taps.
std::vector<RowBuffer> render_in_memory(const Graph& graph, ConstRows input, double rate,
                                        const MemoryRender& options = {});

}  // namespace earfield
