#pragma once

#include <map>
#include <string>

#include "engine/io/sofa_file.h"

namespace earfield {

/// Any netCDF-like file of attributes and tables.
struct SofaContents {
  using Attributes = std::map<std::string, std::string>;

  struct Table {
    std::vector<std::size_t> shape;
    /// None for a table that is declared, and never written.
    std::vector<double> values;
    Attributes attributes;
    /// As 32-bit floats in one compressed chunk.
    bool packed = false;
  };

  Attributes attributes;
  std::map<std::string, Table> tables;

  /// The least that a SOFA file has.
  static SofaContents of(const SofaResponses& set, const std::string& convention,
                         const std::string& data_type = "FIR");
  /// The bytes of the file.
  std::string image() const;
};

}  // namespace earfield
