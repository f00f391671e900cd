// Any bytes as each kind of table, and as the arrays of other programs.

#include <cstdint>
#include <fstream>

#include <unistd.h>

#include "engine/io/array_file.h"
#include "engine/io/gains_file.h"
#include "engine/io/motion_file.h"
#include "engine/io/pattern_file.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace earfield;
  const std::string text(bytes, bytes + size);
  // An array may name files, and the fuzzer is not to wander among them.
  if (text.find('/') != std::string::npos && !text.starts_with('<')) return 0;
  const char* extension = text.starts_with('<')                     ? "xml"
                          : text.find("mics=") != std::string::npos ? "cfg"
                          : text.find(": ") != std::string::npos    ? "yaml"
                                                                    : "csv";
  const std::filesystem::path path = fmt::format("input-{}.{}", getpid(), extension);
  std::ofstream(path, std::ios::binary) << text;
  const auto attempt = [&](const auto& read) {
    try {
      read();
    } catch (const UserError&) {
      // A refusal is a right answer.
    }
  };
  attempt([&] { read_array(path, ignore_warning); });
  attempt([&] { read_gains(path, ignore_warning); });
  attempt([&] { read_poses(path, ignore_warning).at(1); });
  attempt([&] {
    read_poses(path, ignore_warning,
               {.columns = ColumnChoice::parse(text.substr(0, text.find('\n'))), .recentre = true});
  });
  attempt([&] { read_path(path, ignore_warning).at(1); });
  attempt([&] { read_polar_table(path, ignore_warning); });
  return 0;
}
