#include "engine/io/faust_compiler.h"

#include <algorithm>
#include <system_error>

#include "engine/io/child_process.h"
#include "engine/io/own_binary.h"

namespace earfield {
namespace {

constexpr std::size_t kMostImports = 256;
const std::string kFaustCompiler = "earfield-faust";

/// The strings that `import`, `library` and `component` are given. Faust takes only literals there.
Names imported_names(const std::string& text) {
  Names names;
  for (const std::string_view keyword : {"import", "library", "component"}) {
    for (auto at = text.find(keyword); at != std::string::npos; at = text.find(keyword, at + 1)) {
      std::string_view rest = trimmed(std::string_view(text).substr(at + keyword.size()));
      if (!rest.starts_with('(')) continue;
      rest = trimmed(rest.substr(1));
      if (rest.starts_with('"')) names.emplace_back(rest.substr(1, rest.find('"', 1) - 1));
    }
  }
  return names;
}

/// Beside the program, or in the `bin` beside the library or its folder; otherwise PATH is
/// searched.
std::string faust_compiler_path() {
  std::error_code ignored;
  const std::filesystem::path own = own_binary().parent_path();
  for (const auto& folder : {std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path(),
                             own / "bin", own.parent_path() / "bin"}) {
    if (folder.is_absolute() && exists(folder / kFaustCompiler, ignored))
      return folder / kFaustCompiler;
  }
  return kFaustCompiler;
}

/// From "mine : 3 : ERROR : cause" to "NAME:3: cause". Faust's dumps of expressions are cut short.
std::string faust_complaint(Names lines, const std::string& own, const std::string& name) {
  constexpr std::size_t kMostLines = 6;
  constexpr std::size_t kLongestLine = 240;
  if (lines.empty())
    return name + ": the compiler crashed or ran out of memory; is a recursion endless?";
  lines.resize(std::min(lines.size(), kMostLines));
  for (std::string& line : lines) {
    if (line.size() > kLongestLine) line = line.substr(0, kLongestLine) + "...";
  }
  std::string& first = lines[0];
  std::string place = name;
  constexpr std::string_view kMark = "ERROR : ";
  if (const auto mark = first.find(kMark); mark != std::string::npos) {
    if (const auto gap = first.find(" : "); gap < mark) {
      const std::string file = first.substr(0, gap);
      std::string_view rest = std::string_view(first).substr(gap + 3);
      if (const double line = take_number(rest).value_or(0); line > 0)
        place = fmt::format("{}:{}", file == own ? name : file, line);
    }
    first.erase(0, mark + kMark.size());
  }
  return place + ": " + joined(lines, "\n  ");
}

}  // namespace

Resources::Paths faust_imports(const std::string& text, const std::filesystem::path& folder,
                               const Resources& resources) {
  Resources::Paths paths;
  const auto add = [&](const std::string& code, const std::filesystem::path& from) {
    for (const std::string& name : imported_names(code)) {
      for (const auto& path :
           {(folder / name).lexically_normal(), (from / name).lexically_normal()}) {
        if (paths.size() < kMostImports && std::ranges::count(paths, path) == 0)
          paths.push_back(path);
      }
    }
  };
  add(text, folder);
  // NOLINTNEXTLINE(modernize-loop-convert): it grows meanwhile.
  for (std::size_t next = 0; next < paths.size(); ++next) {
    if (const File file(resources, paths[next]); file.size())
      add(file.text(1), file.path().parent_path());
  }
  return paths;
}

FaustMachineCode compile_faust(const FaustSource& source, const FaustLimits& limits) {
  // libfaust shares the tables of equal code, so the name keeps rates apart.
  const std::string own = fmt::format("program{}", source.rate);
  try {
    ChildProcess compiler(
        {faust_compiler_path(), own, absolute(source.folder / "."), std::to_string(source.rate),
         std::to_string(limits.processor_seconds), std::to_string(limits.megabytes)},
        ChildProcess::Pipe::output, source.text);
    const std::string answer = compiler.read_to_end();
    if (!compiler.succeeded() || answer.empty())
      throw UserError(faust_complaint(compiler.complaints(), own, source.name));
    return {answer.substr(answer.find('\n') + 1), std::stoull(answer)};
  } catch (const std::system_error& error) {
    fail("cannot run {}, which is installed with earfield: {}", kFaustCompiler,
         error.code().message());
  }
}

}  // namespace earfield
