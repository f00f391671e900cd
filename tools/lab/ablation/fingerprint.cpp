#include "tools/lab/ablation/fingerprint.h"

#include <fstream>
#include <map>
#include <mutex>

#include <fmt/core.h>

#include "engine/graph/stock.h"
#include "engine/io/array_file.h"
#include "engine/io/faust_compiler.h"

namespace earfield {

Fingerprint& Fingerprint::add(std::string_view bytes) {
  constexpr std::uint64_t kFnvPrime = 1099511628211U;
  for (const unsigned char byte : bytes) state_ = (state_ ^ byte) * kFnvPrime;
  state_ = (state_ ^ bytes.size()) * kFnvPrime;
  return *this;
}

Fingerprint& Fingerprint::add(const Value& value) {
  std::error_code ignored;
  const std::filesystem::path file = path_named(value.text, value.where.folder());
  if (value.is_scalar() && is_regular_file(file, ignored)) {
    for (const auto& part : files_behind_array(file)) add_file(part);
    return add_file(file);
  }
  add(value.text).add(fmt::format("{}/{}", static_cast<int>(value.kind), value.items.size()));
  for (const Value& key : value.keys) add(key.text);
  for (const Value& item : value.items) add(item);
  return *this;
}

Fingerprint& Fingerprint::add_faust_imports(const Value& arguments) {
  const auto add_imports = [this](const std::string& code, const std::filesystem::path& folder) {
    for (const auto& part : faust_imports(code, folder, disk())) {
      if (File(part).size()) add_file(part);
    }
  };
  if (const Value* code = arguments.find("code")) add_imports(code->text, code->where.folder());
  if (const Value* name = arguments.find("file")) {
    const File file = path_named(name->text, name->where.folder());
    if (file.size()) add_imports(file.text(1), file.path().parent_path());
  }
  return *this;
}

Fingerprint& Fingerprint::add_file(const std::filesystem::path& path) {
  static std::mutex mutex;
  static std::map<std::filesystem::path, std::pair<FileStamp, std::string>> known;
  const std::lock_guard lock(mutex);
  auto& [stamp, hash] = known[path];
  if (const FileStamp now = FileStamp::of(path); stamp != now) {
    Fingerprint contents;
    std::ifstream file(path, std::ios::binary);
    for (std::string block(1 << 16, 0); file.read(block.data(), std::ssize(block)).gcount() > 0;)
      contents.add(std::string_view(block).substr(0, file.gcount()));
    stamp = now;
    hash = contents.text();
  }
  return add(hash);
}

std::string Fingerprint::text() const { return fmt::format("{:016x}", state_); }

}  // namespace earfield
