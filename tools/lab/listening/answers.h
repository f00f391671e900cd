#pragma once

#include <filesystem>

#include "engine/text/words.h"

namespace earfield {

/// A row of answers.csv: one rating in MUSHRA, or one trial of ABX.
struct Answer {
  /// When the listener began, in UTC. With the listener and `trial`, it tells trials apart.
  std::string started;
  std::string listener;
  /// "mushra" or "abx".
  std::string method;
  int trial = 0;
  std::string scene;
  std::string excerpt;
  std::string variant;
  std::string reference;
  /// Where the variant stood on the page, from 1.
  int position = 0;
  /// The rating, from 0 to 100; or 1 for right and 0 for wrong.
  int value = 0;
  /// Each Stimulus::mark.
  std::string variant_mark;
  std::string reference_mark;
};

/// Those in a study's folder, if any. Throws UserError.
std::vector<Answer> read_answers(const std::filesystem::path& folder);
/// Adds all of these, or none.
void append_answers(const std::filesystem::path& folder, const std::vector<Answer>& answers);

}  // namespace earfield
