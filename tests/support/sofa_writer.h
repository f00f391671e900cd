#pragma once

#include <string>

#include "engine/io/sofa_file.h"

namespace earfield::test {

/// Writes the least that a SOFA file has, and returns `path`.
std::string write_sofa(const std::string& path, const SofaResponses& set,
                       const std::string& convention, const std::string& data_type = "FIR");

}  // namespace earfield::test
