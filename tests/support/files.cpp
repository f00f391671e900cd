#include "tests/support/files.h"

#include <cstdlib>
#include <fstream>
#include <sstream>

#include <fmt/core.h>
#include <sys/wait.h>

#include "engine/io/sound_file.h"

namespace earfield::test {

namespace fs = std::filesystem;

Scratch::Scratch() {
  std::string pattern = fs::temp_directory_path() / "earfield-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  folder_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

std::string Scratch::write(const std::string& name, std::string_view bytes) const {
  fs::create_directories((folder_ / name).parent_path());
  std::ofstream(folder_ / name, std::ios::binary) << bytes;
  return *this / name;
}

std::string Scratch::write(const std::string& name, const RowBuffer& sound, int rate) const {
  write_sound(folder_ / name, sound.rows(), rate);
  return *this / name;
}

std::string Scratch::read(const std::string& name) const {
  std::ostringstream bytes;
  bytes << std::ifstream(folder_ / name, std::ios::binary).rdbuf();
  return bytes.str();
}

RowBuffer Scratch::sound(const std::string& name) const {
  return read_sound(folder_ / name).samples;
}

int Scratch::files() const {
  return static_cast<int>(std::distance(fs::directory_iterator(folder_), {}));
}

Scratch::Outcome Scratch::shell(const std::string& command) const {
  const Scratch streams;
  const std::string script = streams.write("script", command + "\n");
  const int status =
      std::system(fmt::format("cd '{}' && PATH='{}':$PATH bash '{}' >'{}' 2>'{}'", folder_.string(),
                              EARFIELD_PROGRAM_FOLDER, script, streams / "out", streams / "errors")
                      .c_str());
  return {WEXITSTATUS(status), streams.read("out"), streams.read("errors")};
}

std::optional<fs::path> test_data(const std::string& relative) {
  const char* root = std::getenv("EARFIELD_TEST_DATA");
  if (root != nullptr && fs::exists(source_folder() / root / relative))
    return source_folder() / root / relative;
  fmt::print("skipped: a test that needs {} under EARFIELD_TEST_DATA\n", relative);
  return std::nullopt;
}

fs::path source_folder() { return EARFIELD_SOURCE_FOLDER; }

}  // namespace earfield::test
