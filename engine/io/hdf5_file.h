#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "engine/io/files.h"

namespace earfield {

class Hdf5Library;

/// Reads the variables and text attributes of an HDF5 or netCDF-4 file, and never any other file
/// that it points to. Its UserErrors give only the cause, as in "it is cut short".
class Hdf5File {
 public:
  struct Variable {
    std::vector<std::size_t> shape;
    std::vector<float> values;
  };

  explicit Hdf5File(const File& file);
  ~Hdf5File();
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;

  /// Empty if there is none.
  std::vector<std::size_t> shape(const std::string& name) const;
  /// The same. Refuses one of more than `most_values` before reading it, and any that is not
  /// finite.
  Variable variable(const std::string& name, double most_values) const;
  /// Of a variable, or by default of the file. Empty if there is none.
  std::string attribute(const std::string& name, const std::string& owner = ".") const;

 private:
  bool holds(const std::string& name) const;

  std::unique_ptr<Hdf5Library> library_;
  std::int64_t file_;
};

}  // namespace earfield
