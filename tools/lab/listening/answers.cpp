#include "tools/lab/listening/answers.h"

#include <sstream>

#include <fcntl.h>
#include <sys/file.h>

#include "engine/graph/yaml.h"
#include "engine/io/descriptor.h"
#include "engine/io/files.h"
#include "engine/io/pending_file.h"
#include "engine/io/table_cells.h"
#include "tools/lab/ablation/summary.h"

namespace earfield {
namespace {

constexpr std::size_t kMostAnswerMegabytes = 256;
const std::string kAnswersHeader =
    "earfield,started,listener,method,trial,scene,excerpt,variant,reference,position,answer,"
    "variant_sound,reference_sound";

File answers_file(const std::filesystem::path& folder) { return folder / "answers.csv"; }

std::string answers_text(const File& file) {
  const std::string text = file.exists() ? file.text(kMostAnswerMegabytes) : "";
  return trimmed(text).empty() ? kAnswersHeader + "\n" : text;
}

/// A spreadsheet may have saved the earlier rows with another delimiter than ours.
Names answer_cells(std::string_view line) {
  line = trimmed(line);
  const std::size_t delimiter = line.find_first_of(",;\t");
  Names cells = split_cells(line, delimiter == std::string_view::npos ? ',' : line[delimiter]);
  for (std::string& cell : cells) {
    if (cell.starts_with('\'')) cell.erase(0, 1);
  }
  return cells;
}

Answer answer_in(const Names& cells) {
  const auto whole = [&](std::size_t index, int most) {
    const double number = parse_number(cells[index]).value_or(-1);
    if (number < 0 || number > most || number != std::floor(number))
      fail("'{}' takes 0 to {}, not '{}'", answer_cells(kAnswersHeader)[index], most, cells[index]);
    return static_cast<int>(number);
  };
  if (cells.size() < answer_cells(kAnswersHeader).size()) fail("the row is cut short");
  if (whole(0, 1000) > kFormatVersion) fail("it is from a later Earfield");
  const std::string method = lower_case(cells[3]);
  if (method != "mushra" && method != "abx") fail("'method' is mushra or abx, not '{}'", cells[3]);
  return {cells[1],  cells[2], method,   whole(4, 1000000), cells[5],
          cells[6],  cells[7], cells[8], whole(9, 1000),    whole(10, method == "abx" ? 1 : 100),
          cells[11], cells[12]};
}

}  // namespace

std::vector<Answer> read_answers(const std::filesystem::path& folder) {
  const File file = answers_file(folder);
  std::istringstream text(answers_text(file));
  std::vector<Answer> answers;
  int number = 0;
  bool has_header = false;
  for (std::string line; std::getline(text, line);) {
    ++number;
    const Names cells = answer_cells(line);
    if (cells.empty() || cells[0].starts_with('#') || cells[0].starts_with("sep=")) continue;
    try {
      // Files from several machines may have been joined.
      if (lower_case(joined(cells, ",")).starts_with(kAnswersHeader)) {
        has_header = true;
      } else {
        if (!has_header) fail("the columns must start as {}", kAnswersHeader);
        answers.push_back(answer_in(cells));
      }
    } catch (const UserError& error) {
      fail("{}:{}: {}", file.name(), number, error.what());
    }
  }
  return answers;
}

void append_answers(const std::filesystem::path& folder, const std::vector<Answer>& answers) {
  // Another test may be running on the same folder.
  const Descriptor lock(open(folder.c_str(), O_RDONLY | O_CLOEXEC));
  flock(lock.number(), LOCK_EX);
  const File file = answers_file(folder);
  std::string text = answers_text(file);
  if (!text.ends_with('\n')) text += '\n';
  for (const Answer& a : answers) {
    Names cells{std::to_string(kFormatVersion),
                a.started,
                a.listener,
                a.method,
                std::to_string(a.trial),
                a.scene,
                a.excerpt,
                a.variant,
                a.reference,
                std::to_string(a.position),
                std::to_string(a.value),
                a.variant_mark,
                a.reference_mark};
    for (std::string& cell : cells) {
      std::ranges::replace(cell, '\n', ' ');
      cell = csv_cell(cell);
    }
    text += joined(cells, ",") + "\n";
  }
  write_text(file.path(), text);
}

}  // namespace earfield
