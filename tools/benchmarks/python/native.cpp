// What overhead.py does through the package, done by the C++ API on sound that is already in rows.

#include "earfield/engine.h"

namespace earfield {
namespace {

constexpr double kRate = 48000;
constexpr double kDegreesEachSecond = 90;

const Engine& bench_engine() {
  static const Engine engine(EARFIELD_STOCK_FOLDER);
  return engine;
}

}  // namespace

/// With a pose 100 times a second.
extern "C" float render_natively(const char* graph, const char* setting, const float* rows,
                                 int channels, int frames) {
  Engine::Options options{.settings = {setting}};
  for (int row = 0; row < 100 * frames / kRate; ++row)
    options.poses.add(row / 100.0, {Rotation::from({kDegreesEachSecond * row / 100})});
  return bench_engine().render(graph, {rows, channels, frames}, kRate, options)[0][frames - 1];
}

/// `blocks` lie end to end, each with a row for each channel. There is a pose for each.
extern "C" float stream_natively(const char* graph, const char* setting, const float* blocks,
                                 int channels, int frames, int block) {
  Processor processor =
      bench_engine().load({.name = graph, .settings = {setting}}, {kRate, channels});
  RowBuffer out(processor.output_channels(), block);
  for (int done = 0; done + block <= frames; done += block) {
    processor.set_pose({Rotation::from({kDegreesEachSecond * done / kRate})});
    processor.process({blocks + static_cast<std::ptrdiff_t>(done) * channels, channels, block},
                      out.rows());
  }
  return out[0][block - 1];
}

}  // namespace earfield
