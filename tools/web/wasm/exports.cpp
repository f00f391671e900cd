// What listener/renderer.js calls. An instance of the module holds one renderer.

#include "faust/kernels.h"
#include "tools/web/wasm/ear_renderer.h"

namespace earfield {

// clang-format off
namespace simd128 { extern const Kernels table; }
// clang-format on

const Kernels& kernels() { return simd128::table; }

namespace {

std::string packed;
std::optional<EarRenderer> renderer;

}  // namespace

extern "C" {

/// Where to put a packed HrirTable, before `prepare`.
char* hrirs(int bytes) {
  packed.resize(bytes);
  return packed.data();
}

/// False if the table is damaged.
bool prepare(int coded_channels, int sources, double speed_of_sound, double nearest,
             bool distance_delay) {
  HrirTable table = HrirTable::unpack(std::exchange(packed, {}));
  if (table.directions.empty()) return false;
  renderer.emplace(std::move(table), EarRenderer::Options{coded_channels, sources, speed_of_sound,
                                                          nearest, distance_delay});
  return true;
}

float* input() { return renderer->input[0]; }
float* decoder() { return renderer->decoder[0]; }
float* places() { return renderer->places[0]; }
float* controls() { return renderer->controls.data(); }
float* ears() { return renderer->ears[0]; }
void process() { renderer->process(); }
}

}  // namespace earfield
