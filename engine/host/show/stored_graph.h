#pragma once

#include "engine/graph/processor.h"

namespace earfield {

// How cues and automation files name a graph: by a file or a stock name, or as a map of that
// `file`, the settings to `set`, and the `text` that the file then had. Relative paths start from
// the folder of the cues, so that a show can be moved.

/// For a file in `folder`.
Value store_graph(const YamlSource& source, const std::filesystem::path& folder);
/// Throws UserError.
YamlSource read_stored_graph(const Value& stored);

/// KEY=VALUE as written in the folder `from`, for the folder `to`. Throws UserError.
std::string rebased_setting(const std::string& setting, const std::filesystem::path& from,
                            const std::filesystem::path& to);

/// Whether they have the same file, text and settings.
bool same_graph(const YamlSource& a, const YamlSource& b);

}  // namespace earfield
