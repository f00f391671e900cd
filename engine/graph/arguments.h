#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engine/graph/parameter.h"
#include "engine/space/place.h"
#include "engine/text/user_error.h"

namespace earfield {

/// What reading a value may depend on.
struct ArgumentContext {
  const Stock* stock;
  /// For durations that are written in samples.
  double rate;
  Warn warn = ignore_warning;
};

/// One value, checked against its parameter and converted to standard units.
struct Argument {
  const Parameter* parameter;
  Value value;
  /// Numbers, channels (from 0), a flag (0 or 1), a choice's index, or a matrix row by row.
  std::vector<double> numbers;
  /// Points, or unit vectors.
  std::vector<Vec3> vectors;
  std::vector<Path> paths;
  /// Those that it names; after an array, those that the array names.
  std::vector<std::filesystem::path> files;
  /// Of the files, from before they were read.
  std::vector<FileStamp> stamps;

  bool same_as(const Argument& other) const {
    return value.yaml() == other.value.yaml() && stamps == other.stamps;
  }
};

/// The values given to a node, or to a part of a scene, with the defaults filled in.
/// Asking for a name that was not declared is a mistake in the program.
class Arguments {
 public:
  /// `declared` must outlive this. `subject` starts every message, as in "node 'beams'".
  Arguments(const Parameters& declared, const Value& given, std::string subject,
            const ArgumentContext& context);

  const Argument& operator[](std::string_view name) const;
  const std::vector<Argument>& all() const { return arguments_; }

  bool has(std::string_view name) const { return !(*this)[name].value.is_null(); }
  /// Whether the value is a stock graph's default, which nobody chose.
  bool assumed(std::string_view name) const { return stock_->wrote((*this)[name].value.where); }
  double number(std::string_view name) const { return (*this)[name].numbers.at(0); }
  int integer(std::string_view name) const { return static_cast<int>(number(name)); }
  bool flag(std::string_view name) const { return number(name) != 0; }
  const std::string& text(std::string_view name) const { return (*this)[name].value.text; }
  const std::filesystem::path& file(std::string_view name) const {
    return (*this)[name].files.at(0);
  }
  /// What finds those files, and what holds them.
  const Stock& stock() const { return *stock_; }
  const Resources& resources() const { return stock_->resources(); }
  Vec3 vector(std::string_view name) const { return (*this)[name].vectors.at(0); }

  /// A choice, as the enumeration that lists its choices in the same order.
  template <class Enum>
  Enum choice(std::string_view name) const {
    return static_cast<Enum>(integer(name));
  }

  /// `count` numbers, of which the user may give one for all. `each` names what they are for.
  std::vector<double> one_each(std::string_view name, int count, std::string_view each) const;

  /// Whichever of `names` is set, or an empty string. Refuses more than one.
  std::string one_of(const Names& names) const;

  /// Throws a UserError that points at the named value, or at the whole if it has none.
  [[noreturn]] void refuse(std::string_view name, const std::string& cause) const;
  [[noreturn]] void refuse(const std::string& cause) const;
  /// `cause` with the place and the subject before it.
  std::string locate(std::string_view name, const std::string& cause) const;

 private:
  std::string subject_;
  Location where_;
  const Stock* stock_;
  std::vector<Argument> arguments_;
};

}  // namespace earfield
