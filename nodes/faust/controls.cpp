#include "nodes/faust/controls.h"

#include <algorithm>
#include <cmath>

namespace earfield {
namespace {

std::string key_for(const std::string& label) {
  std::string key;
  for (const unsigned char c : label) {
    if (std::isalnum(c) != 0 || c >= 0x80) {
      key += static_cast<char>(c);
    } else if (!key.empty() && key.back() != '_') {
      key += '_';
    }
  }
  if (key.ends_with('_')) key.pop_back();
  // Faust gives the second name to what has none.
  return key.empty() || key == "0x00" ? "control" : key;
}

std::string metadata_of(const FaustControl& control, const std::string& key) {
  const auto found = control.metadata.find(key);
  return found == control.metadata.end() ? "" : found->second;
}

/// Only a standard unit, so that a bare number means what it does in the program.
Measure measure_of(const FaustControl& control) {
  using enum Measure;
  for (const Measure measure : {duration, level, angle, length, frequency, speed}) {
    if (lower_case(standard_unit(measure)) == lower_case(metadata_of(control, "unit")))
      return measure;
  }
  return none;
}

/// The number that was written, which a float only comes near.
double as_written(float value) { return parse_number(fmt::format("{}", value)).value_or(0); }

Parameter parameter_for(const FaustControl& control, std::string name) {
  Parameter parameter{
      .name = std::move(name), .live = true, .help = metadata_of(control, "tooltip")};
  if (control.kind == FaustControl::Kind::toggle) {
    parameter.form = Form::flag;
    parameter.preset = "false";
    return parameter;
  }
  parameter.measure = measure_of(control);
  if (const std::string unit = metadata_of(control, "unit");
      parameter.measure == Measure::none && !unit.empty())
    parameter.help = trimmed(parameter.help + " In " + unit + ".");
  if (const std::string style = metadata_of(control, "style");
      style.find('{') != std::string::npos) {
    parameter.help = trimmed(parameter.help + " " + style.substr(style.find('{')));
    if (control.step == 1 && control.initial == std::floor(control.initial))
      parameter.form = Form::integer;
  }
  parameter.least = as_written(std::min(control.least, control.most));
  parameter.most = as_written(std::max(control.least, control.most));
  parameter.preset =
      fmt::format("{}", std::clamp(as_written(control.initial), parameter.least, parameter.most));
  return parameter;
}

}  // namespace

Parameters control_parameters(const std::vector<FaustControl>& controls, Names taken) {
  Parameters parameters;
  for (const FaustControl& control : controls) {
    std::string stem = key_for(control.label);
    const auto is_namesake = [&](const FaustControl& other) {
      return key_for(other.label) == stem && other.group != control.group;
    };
    if (std::ranges::any_of(controls, is_namesake)) stem = key_for(control.group) + "_" + stem;
    std::string name = stem;
    for (int number = 2; std::ranges::count(taken, name) > 0; ++number)
      name = fmt::format("{}_{}", stem, number);
    parameters.push_back(parameter_for(control, taken.emplace_back(name)));
  }
  return parameters;
}

bool is_continuous(const FaustControl& control) {
  constexpr float kFewestSteps = 16;
  return control.kind == FaustControl::Kind::slider &&
         metadata_of(control, "style").find('{') == std::string::npos &&
         (control.step < 1 || control.most - control.least > kFewestSteps * control.step);
}

}  // namespace earfield
