#pragma once

#include <deque>

#include "engine/io/sound_file.h"
#include "engine/text/words.h"

namespace earfield {

/// In counting order. Compressed files count only if there are no others, beside which they would
/// be previews.
Names sound_files_in(const std::filesystem::path& folder);

/// Whether two names differ only in their numbers.
bool are_namesakes(const std::string& a, const std::string& b);

/// Puts numbered names that a shell has sorted, as mic1, mic10, mic2, in the order of their
/// numbers.
Names in_counting_order(Names names);

/// Several files read as one, with their channels in turn: one file for each microphone, say.
class SoundSet {
 public:
  /// A folder or a pattern stands for its sound files, with "mic2" before "mic10". "-" is standard
  /// input.
  explicit SoundSet(const Names& names, int block = kDefaultBlock);

  const std::vector<std::filesystem::path>& paths() const { return paths_; }
  /// What messages call it.
  std::string name() const;
  /// "1-2 front.wav, 3 back.wav"
  std::string order() const;
  /// Those of a lone file, or of stems that are named as in "mix.Ls.wav".
  Names labels() const;
  /// That of the first video.
  std::optional<Picture> picture() const;
  int rate() const { return readers_[0].rate(); }
  int channels() const;
  /// Of the longest, as the headers have it; 0 if they do not say.
  std::int64_t frames() const;
  /// Whether it could be opened and read again, as a pipe cannot.
  bool repeatable() const;

  /// As SoundReader::read. A file that ends early goes on as silence.
  int read(Rows rows);

  /// What the readers have to say, and have not said yet.
  Names take_remarks();
  /// Those, and once it has been read: whether it is silent, and which files are short or otherwise
  /// suspect.
  Names take_doubts();

 private:
  std::vector<std::filesystem::path> paths_;
  std::deque<SoundReader> readers_;
  std::vector<std::int64_t> frames_read_;
  std::vector<std::size_t> remarks_taken_;
  /// Until there has been any sound.
  float peak_ = 0;
};

}  // namespace earfield
