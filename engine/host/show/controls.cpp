#include "engine/host/show/controls.h"

#include <ranges>

#include "engine/graph/conversion.h"

namespace earfield {
namespace {

constexpr std::string_view kObjectControl = "object/";

/// In the order of ObjectField.
const Parameters& object_parameters() {
  static const Parameters parameters{
      {.name = "azimuth",
       .measure = Measure::angle,
       .least = -3600,
       .most = 3600,
       .help = "From the front, to the left."},
      {.name = "elevation",
       .measure = Measure::angle,
       .least = -90,
       .most = 90,
       .help = "Above the horizon."},
      {.name = "distance",
       .measure = Measure::length,
       .least = 0,
       .most = 2000,
       .help = "From the seat, for a source that has a position."},
      {.name = "gain",
       .measure = Measure::level,
       .least = kSilentObjectDecibels,
       .most = 20,
       .help = "The source's level."},
      {.name = "mute", .form = Form::flag, .help = "Silences the source."}};
  return parameters;
}

/// "beams.loading" as "beams" and "loading".
std::pair<std::string, std::string> node_and_parameter(const std::string& name) {
  const std::size_t dot = name.rfind('.');
  return {dot == std::string::npos ? "" : name.substr(0, dot), name.substr(dot + 1)};
}

std::vector<Control> object_control(std::string_view rest) {
  const double number = take_number(rest).value_or(0);
  if (number < 1 || number > Objects::kCount || number != std::floor(number)) return {};
  std::vector<Control> found = Control::all_of(static_cast<int>(number) - 1);
  std::erase_if(found, [&](const Control& each) { return rest != "/" + each.parameter->name; });
  return found;
}

}  // namespace

Control Control::of(std::shared_ptr<Step> step, const Parameter& parameter) {
  std::string name = step->name() + "." + parameter.name;
  return {std::move(name), &parameter, std::move(step)};
}

Control Control::of(int object, ObjectField field) {
  const Parameter& parameter = object_parameters()[static_cast<int>(field)];
  return {fmt::format("{}{}/{}", kObjectControl, object + 1, parameter.name), &parameter, nullptr,
          object, field};
}

std::vector<Control> Control::all_of(int object) {
  using enum ObjectField;
  return {of(object, azimuth), of(object, elevation), of(object, distance), of(object, gain),
          of(object, mute)};
}

std::vector<Control> Control::find(const std::string& name, const PlanSwapper::Plans& plans) {
  if (name.starts_with(kObjectControl))
    return object_control(std::string_view(name).substr(kObjectControl.size()));
  const auto [node, parameter] = node_and_parameter(name);
  std::vector<Control> found;
  for (const auto& plan : plans | std::views::reverse) {
    for (const Step* step : plan->find_all(node)) {
      if (const Parameter* live = step->live_parameter(parameter))
        found.push_back(of(*std::ranges::find(plan->steps, step->name(), &Step::name), *live));
    }
    if (!found.empty()) break;
  }
  return found;
}

std::vector<Control> Control::require(const std::string& name, const PlanSwapper::Plans& plans) {
  if (std::vector<Control> found = find(name, plans); !found.empty()) return found;
  if (name.starts_with("object") && name.find('.') == std::string::npos)
    fail("'{}' is no control; write object/N/FIELD, with N from 1 to {} and one of {}", name,
         Objects::kCount, listed(names_of(object_parameters())));
  const auto [node, parameter] = node_and_parameter(name);
  plans.back()->refuse_setting(node, parameter);
}

std::optional<double> Control::read(const std::string& value, double rate) const {
  if (!step && value == kGraphsOwn) return field_of({}, field);
  if (parameter->measure == Measure::level && lower_case(value).starts_with("-inf") &&
      std::isfinite(parameter->least))
    return parameter->least;
  const std::string subject =
      step ? fmt::format("node '{}'", step->name()) : fmt::format("object {}", object + 1);
  return convert(*parameter, Value::scalar(value), subject, {nullptr, rate}).numbers.at(0);
}

std::string Control::write(std::optional<double> value) const {
  return value ? text_of(*parameter, *value) : std::string(kGraphsOwn);
}

bool Control::is_circular() const {
  return parameter->measure == Measure::angle && parameter->least <= -360 && parameter->most >= 360;
}

}  // namespace earfield
