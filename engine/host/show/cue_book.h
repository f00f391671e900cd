#pragma once

#include "engine/host/show/cue_file.h"

namespace earfield {

/// A cue file while a rig plays. It follows edits to the file, and each change is on the disk,
/// whole, before it counts. One thread at a time.
class CueBook {
 public:
  /// The file need not exist yet. Throws UserError if it cannot be read.
  CueBook(std::filesystem::path path, Warn warn);

  const std::filesystem::path& path() const { return path_; }
  const CueList& list() const { return list_; }
  /// Why the file cannot now be read, so that `list` is an older one; empty if it can.
  const std::string& error() const { return error_; }

  /// Reads the file if it has changed, and says whether it had.
  bool follow();
  /// Throws UserError, and then neither the list nor the file has changed.
  void change(const std::function<void(CueList&)>& edit);

 private:
  void load();
  /// Writing would lose a person's comments and layout, so such a file is first copied.
  void keep_handwriting() const;

  std::filesystem::path path_;
  Warn warn_;
  FileStamp stamp_;
  CueList list_;
  std::string error_;
};

}  // namespace earfield
