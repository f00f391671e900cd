#include "engine/graph/conversion.h"

#include <algorithm>
#include <span>

namespace earfield {
namespace {

/// Beyond this a coordinate, an angle or a time is surely a mistake.
constexpr double kLargestCoordinate = 1e6;

class Conversion {
 public:
  Conversion(Argument& argument, const std::string& subject, const ArgumentContext& context)
      : argument_(argument),
        parameter_(*argument.parameter),
        subject_(subject),
        context_(context) {}

  void run() {
    const Value& value = argument_.value;
    switch (parameter_.form) {
      case Form::number:
      case Form::integer:
        return add_number(value);
      case Form::flag:
        return add_flag(value);
      case Form::choice:
        return add_choice(value);
      case Form::text:
        return expect(value.is_scalar(), value);
      case Form::file:
        // An array may be written out in place, and is then read by its owner.
        if (parameter_.shelf == &kArrays && !value.is_scalar()) return;
        return add_file(value);
      case Form::files:
        return each(&Conversion::add_file);
      case Form::numbers:
        return each(&Conversion::add_number);
      case Form::channels:
        return each(&Conversion::add_channel);
      case Form::matrix:
        return each(&Conversion::add_row);
      case Form::point:
        return add_point(value);
      case Form::points:
        return each(&Conversion::add_point);
      case Form::direction:
        return add_direction(value);
      case Form::regions:
        if (value.is_scalar()) return add_number(value);
        [[fallthrough]];
      case Form::directions:
        return each(&Conversion::add_direction);
      case Form::path:
        return add_path(value);
      case Form::paths:
        return each(&Conversion::add_path);
      case Form::section:
        return expect(!value.is_scalar(), value);
    }
  }

 private:
  const Resources& resources() const { return context_.stock->resources(); }

  [[noreturn]] void refuse(const Value& value, const std::string& cause) const {
    value.where.refuse(fmt::format("{}: {}", subject_, cause));
  }

  void expect(bool holds, const Value& value, const std::string& hint = "") const {
    if (holds) return;
    refuse(value, fmt::format("'{}' takes {}, not '{}'{}", parameter_.name, parameter_.accepts(),
                              value.excerpt(), hint));
  }

  /// A scalar stands for a list of one.
  void each(void (Conversion::*add)(const Value&)) {
    const Value& value = argument_.value;
    if (value.is_scalar()) return (this->*add)(value);
    expect(value.is_list() && !value.items.empty(), value);
    if (value.items.size() > kMostChannels) {
      refuse(value, fmt::format("'{}' has more than {} items", parameter_.name, kMostChannels));
    }
    for (const Value& item : value.items) (this->*add)(item);
  }

  static std::string unit_hint(Measure measure) {
    if (measure == Measure::none) return "";
    return fmt::format("; a number may end in {}", listed(units_of(measure), "or"));
  }

  double quantity(const Value& value, Measure measure) const {
    const auto number = parse_quantity(value.text, measure, context_.rate);
    expect(number.has_value(), value, unit_hint(measure));
    return *number;
  }

  double coordinate(const Value& value, Measure measure) const {
    const double number = quantity(value, measure);
    expect(std::abs(number) <= kLargestCoordinate, value, ", which is too large");
    return number;
  }

  void add_number(const Value& value) {
    const double number = quantity(value, parameter_.measure);
    const bool whole = parameter_.form == Form::integer || parameter_.form == Form::regions;
    expect(number >= parameter_.least && number <= parameter_.most &&
               (!whole || number == std::floor(number)),
           value, parse_number(value.text) ? unit_hint(parameter_.measure) : "");
    argument_.numbers.push_back(number);
  }

  void add_flag(const Value& value) {
    const std::string word = lower_case(value.text);
    const bool on = word == "true" || word == "yes" || word == "on" || word == "1";
    expect(on || word == "false" || word == "no" || word == "off" || word == "0", value);
    argument_.numbers.push_back(on ? 1 : 0);
  }

  void add_choice(const Value& value) {
    const Names& choices = parameter_.choices;
    const auto found = std::ranges::find(choices, value.text);
    if (found == choices.end()) {
      refuse(value, fmt::format("unknown {} '{}'; {}", parameter_.name, value.excerpt(),
                                suggestion(value.text, choices)));
    }
    argument_.numbers.push_back(static_cast<double>(found - choices.begin()));
  }

  void add_file(const Value& value) {
    expect(value.is_scalar(), value);
    try {
      argument_.files.push_back(
          context_.stock->find(value.text, parameter_.shelf, value.where.folder()));
      argument_.stamps.push_back(resources().stamp(argument_.files.back()));
      if (parameter_.shelf != &kArrays) return;
      for (const auto& part : resources().behind_array(argument_.files.back())) {
        context_.stock->notice(part);
        argument_.files.push_back(part);
        argument_.stamps.push_back(resources().stamp(part));
      }
    } catch (const UserError& error) {
      refuse(value, error.what());
    }
  }

  void add_channel(const Value& value) {
    const double number = quantity(value, Measure::none);
    expect(number >= 1 && number <= kMostChannels && number == std::floor(number), value);
    argument_.numbers.push_back(number - 1);
  }

  void add_row(const Value& row) {
    expect(row.is_list() && !row.items.empty() &&
               row.items.size() == argument_.value.items[0].items.size(),
           row);
    for (const Value& item : row.items)
      argument_.numbers.push_back(coordinate(item, Measure::none));
  }

  Vec3 point(std::span<const Value> items) const {
    return {coordinate(items[0], Measure::length), coordinate(items[1], Measure::length),
            coordinate(items[2], Measure::length)};
  }

  /// (azimuth, elevation, 0) from one or two items.
  Vec3 angles(std::span<const Value> items) const {
    const double elevation = items.size() > 1 ? coordinate(items[1], Measure::angle) : 0;
    if (std::abs(elevation) > 90.001) {
      refuse(items[1],
             fmt::format("an elevation runs from -90 to 90 deg, not {:g}; the azimuth comes first",
                         elevation));
    }
    return {coordinate(items[0], Measure::angle), elevation, 0};
  }

  void add_point(const Value& value) {
    expect(value.is_list() && value.items.size() == 3, value);
    argument_.vectors.push_back(point(value.items));
  }

  void add_direction(const Value& value) {
    expect(
        value.is_scalar() || (value.is_list() && !value.items.empty() && value.items.size() <= 2),
        value);
    const Vec3 given = value.is_scalar() ? angles({&value, 1}) : angles(value.items);
    argument_.vectors.push_back(direction(given.x, given.y));
  }

  void add_path(const Value& value) {
    if (value.is_scalar()) {
      add_file(value);
      return argument_.paths.push_back(resources().movement(argument_.files.back(), context_.warn));
    }
    expect(value.is_list() && !value.items.empty(), value);
    const std::size_t width = value.items[0].items.size();
    Path path{width == 4 ? Place::Kind::position : Place::Kind::direction, {}};
    for (const Value& row : value.items) {
      expect(row.is_list() && row.items.size() == width && width >= 2 && width <= 4, row);
      const double seconds = coordinate(row.items[0], Measure::duration);
      if (!path.points.keys().empty() && seconds < path.points.keys().back().seconds) {
        refuse(row, "a path's times must not go backwards");
      }
      const auto rest = std::span(row.items).subspan(1);
      path.points.add(seconds, width == 4 ? point(rest) : angles(rest));
    }
    argument_.paths.push_back(std::move(path));
  }

  Argument& argument_;
  const Parameter& parameter_;
  const std::string& subject_;
  const ArgumentContext& context_;
};

}  // namespace

Argument convert(const Parameter& parameter, Value value, const std::string& subject,
                 const ArgumentContext& context) {
  Argument argument{&parameter, std::move(value)};
  if (!argument.value.is_null()) Conversion(argument, subject, context).run();
  return argument;
}

std::string text_of(const Parameter& parameter, double value) {
  if (parameter.form == Form::flag) return value != 0 ? "true" : "false";
  if (parameter.form == Form::choice) return parameter.choices.at(static_cast<std::size_t>(value));
  return fmt::format("{:.7g}{}", value, standard_unit(parameter.measure));
}

}  // namespace earfield
