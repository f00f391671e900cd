#include "nodes/field/parallax.h"

namespace earfield {
namespace {

/// Of the sector that shares a source's distance: its sound is mapped within that.
constexpr double kSourceDegrees = 40;
/// What is not from a listed source is mostly from the walls' mirror images of one.
constexpr double kEchoMetres = 5;
/// A source gets no louder, and turns no faster, inside this share of its distance from the array.
constexpr double kNearestShare = 0.25;

}  // namespace

Parameters Parallax::parameters() {
  return {{.name = "distance",
           .measure = Measure::length,
           .least = 0.2,
           .most = 1000,
           .help = "Of the sources from the array. With this or `positions`, the sound follows the "
                   "head's position too."},
          {.name = "positions",
           .form = Form::points,
           .help = "Of sources, in the axes of the array's file. Other sound is at `distance`, or "
                   "else 5 m away."},
          {.name = "reach",
           .measure = Measure::length,
           .preset = "1m",
           .least = 0,
           .most = 100,
           .help = "The head is held within this of the array's centre."}};
}

Parallax::Parallax(Setup& setup, const FieldModel& model)
    : seat_(setup.microphones().centre()), reach_(setup.args.number("reach")) {
  const Arguments& args = setup.args;
  if (!args.has("distance") && !args.has("positions")) return;
  if (setup.in[0].mount)
    args.refuse(args.has("distance") ? "distance" : "positions",
                "walking needs an array that stood still, and this one is worn");
  setup.scenery.seat = seat_;
  setup.alarms = [strayed = strayed_, reach = reach_] {
    if (!strayed->ever) return std::vector<Alarm>();
    return std::vector<Alarm>{
        {"OUT OF REACH",
         fmt::format("the head went over {:g} m from the array, and was held at that; if its "
                     "positions have another origin, recentre it",
                     reach),
         strayed->now}};
  };
  std::vector<Vec3> positions = args["positions"].vectors;
  for (Vec3& position : positions) position = position - seat_;
  if (std::ranges::any_of(positions, [](Vec3 position) { return norm(position) < 0.2; }))
    args.refuse("positions", "'positions' must be 0.2 m or more from the array's centre");
  const double usual = 1 / (args.has("distance") ? args.number("distance") : kEchoMetres);
  nearness_.assign(model.grid().size(), usual);
  for (int q = 0; q < model.grid().size() && !positions.empty(); ++q) {
    const auto bearing = [&](Vec3 position) { return model.folded(unit(position)); };
    const Vec3 nearest = std::ranges::min(positions, {}, [&](Vec3 position) {
      return squared_tall_chord(model.folded_grid()[q], bearing(position));
    });
    nearness_[q] =
        std::lerp(usual, 1 / norm(nearest),
                  sector_window(model.folded_grid()[q], bearing(nearest), kSourceDegrees));
  }
}

Vec3 Parallax::offset_of(const Pose& head) noexcept {
  if (nearness_.empty() || !head.position) return {};
  const Vec3 offset = *head.position - seat_;
  strayed_->now = norm(offset) > reach_ + 0.001;
  if (!strayed_->now) return offset;
  strayed_->ever = true;
  return reach_ * unit(offset);
}

Parallax::Arrival Parallax::arrival(int row, Vec3 direction, Vec3 offset) const noexcept {
  if (nearness_.empty()) return {direction, 1};
  // In units of the source's distance from the array. A head that comes too near passes under it.
  Vec3 towards = direction - nearness_[row] * offset;
  const double lacking = kNearestShare * kNearestShare - dot(towards, towards);
  if (lacking > 0) towards.z = std::sqrt(towards.z * towards.z + lacking);
  return {unit(towards), static_cast<float>(1 / norm(towards))};
}

}  // namespace earfield
