#pragma once

#include "engine/io/table.h"
#include "engine/space/mic_array.h"

namespace earfield {

/// The columns that an array's table may have.
std::vector<Column> array_columns();

/// Reads the positions in an array's table, which are Cartesian, spherical or cylindrical.
class ArrayPositions {
 public:
  /// Throws UserError if the table has neither.
  explicit ArrayPositions(const Table& table);

  bool spherical() const { return !azimuth_.empty(); }
  /// Of the table's current row.
  void add();
  /// Once all the rows have been added, since their range tells what the angles are. Warns of
  /// lengths that have no unit, and seem not to be metres.
  std::vector<Vec3> all(const std::string& name, const Warn& warn) const;

 private:
  std::vector<Vec3> from_angles(const std::string& name, const Warn& warn) const;

  const Table& table_;
  /// The columns of the angles; empty if there is none.
  std::string azimuth_;
  std::string vertical_;
  bool has_unit_;
  bool cells_have_unit_ = false;
  /// x, y and z, or the two angles and the radius.
  std::vector<Vec3> rows_;
  std::vector<double> heights_;
};

/// Warns of an array whose size suggests centimetres or millimetres that were taken for metres.
void warn_of_bare_units(const std::vector<Microphone>& microphones, const std::string& name,
                        const Warn& warn);

}  // namespace earfield
