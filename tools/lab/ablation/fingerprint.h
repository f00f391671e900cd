#pragma once

#include <cstdint>
#include <filesystem>

#include "engine/graph/value.h"

namespace earfield {

/// A hash of all that a result depends on. Files count by what is in them, not by where they are.
class Fingerprint {
 public:
  Fingerprint& add(std::string_view bytes);
  /// The value, and every file that one of its scalars names.
  Fingerprint& add(const Value& value);
  /// Those of a `faust` node's program.
  Fingerprint& add_faust_imports(const Value& arguments);
  Fingerprint& add_file(const std::filesystem::path& path);

  std::string text() const;

 private:
  std::uint64_t state_ = 14695981039346656037U;
};

}  // namespace earfield
