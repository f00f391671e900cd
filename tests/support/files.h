#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "engine/dsp/rows.h"

namespace earfield::test {

/// A temporary folder that is removed with all that is in it.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  const std::filesystem::path& folder() const { return folder_; }
  std::string operator/(const std::string& name) const { return folder_ / name; }
  /// Each of these returns the file's path.
  std::string write(const std::string& name, std::string_view bytes) const;
  std::string write(const std::string& name, const RowBuffer& sound, int rate) const;
  std::string read(const std::string& name) const;
  RowBuffer sound(const std::string& name) const;
  int files() const;

  struct Outcome {
    int status;
    std::string out;
    std::string errors;
  };
  /// Runs a shell command in the folder, with the program that is under test first on the path.
  Outcome shell(const std::string& command) const;

 private:
  std::filesystem::path folder_;
};

/// A path under EARFIELD_TEST_DATA. If it is not there, this says that the test skips.
std::optional<std::filesystem::path> test_data(const std::string& relative);

std::filesystem::path source_folder();

}  // namespace earfield::test
