#include "tools/web/wasm/ear_renderer.h"

#include "engine/space/place.h"
#include "engine/space/rotation.h"
#include "faust/kernels.h"

namespace earfield {
namespace {

// The defaults of the 'hrtf' node, and of the rig.
constexpr int kFadeBlocks = 4;
constexpr double kStepDegrees = 2.5;
constexpr double kCeiling = 0.891;

}  // namespace

EarRenderer::EarRenderer(HrirTable table, Options options)
    : input(options.coded_channels > 0 ? options.coded_channels : options.sources, kBlock),
      decoder(options.sources, options.coded_channels),
      places(options.sources, 4),
      propagation_({options.sources, kBlock, table.rate, options.speed_of_sound, options.nearest,
                    options.distance_delay}),
      limiter_(2, kBlock, table.rate, kCeiling),
      volume_(table.rate / kBlock),
      convolver_(std::make_shared<const HrirSet>(std::move(table)), {.sources = options.sources,
                                                                     .block = kBlock,
                                                                     .fade_blocks = kFadeBlocks,
                                                                     .step_degrees = kStepDegrees}),
      sources_(options.sources, kBlock),
      directions_(options.sources),
      distances_(options.sources) {}

ConstRows EarRenderer::decoded() noexcept {
  if (decoder.width() == 0) return input.rows();
  sources_.rows().clear();
  for (int s = 0; s < sources_.count(); ++s)
    kernels().weighted_add(input[0], kBlock, decoder[s], input.count(), sources_[s], kBlock);
  return sources_.rows();
}

void EarRenderer::process() noexcept {
  const auto [w, x, y, z, front, left, up, volume] = controls;
  const Rotation to_head = Rotation{w, {x, y, z}}.normalised().inverse();
  for (int s = 0; s < places.count(); ++s) {
    const float* row = places[s];
    const Place place{row[3] == 0 ? Place::Kind::direction : Place::Kind::position,
                      {row[0], row[1], row[2]}};
    const Vec3 towards = place.seen_from({front, left, up});
    directions_[s] = unit(to_head * towards);
    distances_[s] = place.is_position() ? norm(towards) : Propagation::kNoDistance;
  }
  convolver_.process(propagation_.process(decoded(), distances_), directions_, loud_.rows(),
                     Workers::none());
  const auto [from, to] = volume_.towards(volume);
  for (int ear = 0; ear < 2; ++ear)
    kernels().ramp(loud_[ear], from, to, fade_.data(), loud_[ear], kBlock);
  limiter_.process(loud_.rows(), ears.rows());
}

}  // namespace earfield
