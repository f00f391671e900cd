#pragma once

#include "engine/graph/arguments.h"
#include "engine/space/directions.h"
#include "engine/space/rotation.h"

namespace earfield {

inline Parameters region_parameters() {
  return {{.name = "regions",
           .form = Form::regions,
           .preset = "6",
           .least = 1,
           .most = 256,
           .help = "How many regions, or their centres."},
          {.name = "layout",
           .form = Form::choice,
           .preset = "circle",
           .choices = {"circle", "sphere"},
           .help = "Where a number of regions lie: round the horizon from the front, or evenly "
                   "over the sphere."},
          {.name = "rotation",
           .measure = Measure::angle,
           .preset = "0deg",
           .least = -360,
           .most = 360,
           .help = "Turns all the regions anticlockwise."}};
}

inline std::vector<Vec3> region_centres(const Arguments& args) {
  std::vector<Vec3> centres = args["regions"].vectors;
  if (centres.empty()) {
    centres = (args.text("layout") == "circle" ? circle_directions
                                               : sphere_directions)(args.integer("regions"));
  }
  const Rotation turn = Rotation::about(kUp, args.number("rotation"));
  for (Vec3& centre : centres) centre = turn * centre;
  return centres;
}

}  // namespace earfield
