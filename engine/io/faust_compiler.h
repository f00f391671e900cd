#pragma once

#include <cstdint>
#include <tuple>

#include "engine/io/files.h"

namespace earfield {

/// A Faust program, and all else that its machine code depends on.
struct FaustSource {
  std::string text;
  /// What messages call it, and where its imports are.
  std::string name;
  std::filesystem::path folder;
  int rate = 0;
  /// The contents of those imports.
  Names imports;

  bool operator<(const FaustSource& other) const {
    return std::tie(text, name, folder, rate, imports) <
           std::tie(other.text, other.name, other.folder, other.rate, other.imports);
  }
};

/// The files that Faust code may import from `folder`, directly or not, whether or not they exist.
Resources::Paths faust_imports(const std::string& text, const std::filesystem::path& folder,
                               const Resources& resources);

struct FaustLimits {
  int processor_seconds = 30;
  int megabytes = 1024;
};

struct FaustMachineCode {
  std::string code;
  std::uint64_t instance_bytes;
};

/// Runs earfield-faust, which makes code that is safe to load. Throws UserError.
FaustMachineCode compile_faust(const FaustSource& source, const FaustLimits& limits = {});

}  // namespace earfield
