#include "engine/host/show/cue_book.h"

#include "engine/graph/yaml.h"
#include "engine/io/files.h"
#include "engine/io/pending_file.h"

namespace earfield {

CueBook::CueBook(std::filesystem::path path, Warn warn)
    : path_(std::move(path)), warn_(std::move(warn)) {
  // Found out now, and not when the first cue is stored.
  std::error_code unknown;
  if (const auto folder = path_.parent_path(); !folder.empty() && !is_directory(folder, unknown))
    fail("cannot keep cues in {}: there is no such folder", path_.string());
  load();
}

void CueBook::load() {
  stamp_ = FileStamp::of(path_);
  // An editor may take the file away for a moment, and the show must keep its cues.
  if (File(path_).size().value_or(0) > 0) list_ = CueList::read(path_);
  error_.clear();
}

bool CueBook::follow() {
  if (FileStamp::of(path_) == stamp_) return false;
  try {
    load();
  } catch (const UserError& error) {
    warn_(error_ = error.what());
  }
  return true;
}

void CueBook::change(const std::function<void(CueList&)>& edit) {
  follow();
  if (!error_.empty()) fail("the cue file must be mended first: {}", error_);
  CueList next = list_;
  edit(next);
  const std::string text = next.yaml(path_.parent_path());
  // What could not be read again must never replace what can.
  next = CueList::parse(text, path_);
  keep_handwriting();
  write_text_durably(path_, text);
  stamp_ = FileStamp::of(path_);
  list_ = std::move(next);
}

void CueBook::keep_handwriting() const {
  if (File(path_).size().value_or(0) == 0) return;
  const std::string text = disk().text(path_, kMostYamlMegabytes);
  if (text == list_.yaml(path_.parent_path())) return;
  const std::filesystem::path copy = spare_name(path_);
  write_text_durably(copy, text);
  warn_(fmt::format("{} was written by hand, and is kept as {}", path_.string(), copy.string()));
}

}  // namespace earfield
