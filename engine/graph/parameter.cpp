#include "engine/graph/parameter.h"

#include <fmt/core.h>

namespace earfield {

std::string Parameter::accepts() const {
  const std::string_view unit = standard_unit(measure);
  std::string range = fmt::format("{:g} to {:g}{}{}", least, most, unit.empty() ? "" : " ", unit);
  if (least == -kUnbounded) range = unit.empty() ? "a number" : fmt::format("a number of {}", unit);
  std::string path = "a file, or rows of [time, azimuth, elevation] or [time, x, y, z]";
  switch (form) {
    case Form::number:
      return range;
    case Form::integer:
      return least == -kUnbounded ? "a whole number" : "a whole number, " + range;
    case Form::flag:
      return "true or false";
    case Form::choice:
      return listed(choices, "or");
    case Form::text:
      return "text";
    case Form::file:
      if (shelf == &kArrays) return "a file, a stock array or [[x, y, z], ...]";
      return shelf == nullptr ? "a file" : fmt::format("a file or a stock {}", shelf->noun);
    case Form::files:
      return "a file, or a list of files";
    case Form::numbers:
      return range + ", or a list of such";
    case Form::channels:
      return "a list of channel numbers, from 1";
    case Form::matrix:
      return "rows of numbers, all of one length";
    case Form::point:
      return "[x, y, z]";
    case Form::points:
      return "[[x, y, z], ...]";
    case Form::direction:
      return "[azimuth, elevation]";
    case Form::directions:
      return "[[azimuth, elevation], ...]";
    case Form::regions:
      return range + ", or [[azimuth, elevation], ...]";
    case Form::path:
      return path;
    case Form::paths:
      return "a list of paths, each " + path;
    case Form::section:
      break;
  }
  return "a list or a map";
}

}  // namespace earfield
