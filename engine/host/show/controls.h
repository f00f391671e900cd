#pragma once

#include "engine/graph/plan_swapper.h"
#include "engine/graph/schedule.h"

namespace earfield {

/// A control and its value, as a cue or an automation file has them: "trim.gain" and "-6dB", or
/// "object/2/azimuth" and "30".
struct Setting {
  std::string control;
  std::string value;

  bool operator==(const Setting&) const = default;
};

using Settings = std::vector<Setting>;

/// The value that leaves an object's field to the graph.
constexpr std::string_view kGraphsOwn = "own";

/// Something that can be set while a graph plays: a live parameter, or a field of an object.
struct Control {
  std::string name;
  const Parameter* parameter = nullptr;
  /// Null for an object.
  std::shared_ptr<Step> step;
  /// From 0.
  int object = 0;
  ObjectField field = ObjectField::azimuth;

  static Control of(std::shared_ptr<Step> step, const Parameter& parameter);
  static Control of(int object, ObjectField field);
  /// The five of an object.
  static std::vector<Control> all_of(int object);

  /// Those that a name stands for, in the newest of `plans` that has any: one, or with no
  /// listener's name before it, that of each. None if it is unknown.
  static std::vector<Control> find(const std::string& name, const PlanSwapper::Plans& plans);
  /// The same, with a UserError that says why there is none.
  static std::vector<Control> require(const std::string& name, const PlanSwapper::Plans& plans);

  /// Nothing for kGraphsOwn. Throws UserError.
  std::optional<double> read(const std::string& value, double rate) const;
  std::string write(std::optional<double> value) const;
  /// Otherwise it jumps.
  bool fades() const { return parameter->form == Form::number; }
  /// Whether it is an angle that goes all the way round.
  bool is_circular() const;
};

}  // namespace earfield
