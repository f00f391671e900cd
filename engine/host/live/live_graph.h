#pragma once

#include <functional>
#include <map>
#include <set>

#include "engine/host/show/cue_file.h"
#include "engine/host/show/desk.h"
#include "engine/io/flat_yaml.h"
#include "engine/io/given_files.h"

namespace earfield {

/// A graph that is playing: a Processor with a Desk, which follows edits to its files.
class LiveGraph {
 public:
  /// Throws UserError if the graph cannot start. `warn` is called from the thread that polls.
  LiveGraph(YamlSource source, const Catalogue& catalogue, PlanRequest request,
            PlayerOptions options, Warn warn);

  Processor& processor() { return *processor_; }
  Player& player() { return processor_->player(); }
  Desk& desk() { return *desk_; }

  // One controlling thread.

  /// What it was given. Nothing that is opened with this is watched.
  const Catalogue& catalogue() const { return given_catalogue_; }
  /// What its plans are made for.
  const PlanRequest& request() const { return request_; }
  const Plan& plan() { return processor_->plan(); }
  /// That plan as a graph file, with its live values as they now are.
  std::string yaml() { return flat_yaml(processor_->graph(), plan(), {}); }
  /// What it was made from: the file's text as it then was, or a stock graph's name.
  const YamlSource& playing() const { return playing_; }
  /// Where that text is now; empty if it has no file of the user's.
  std::filesystem::path file() const;
  /// A source's own text, or else what its file or its stock graph now has. Throws UserError.
  std::string text_of(const YamlSource& source) const;
  /// Whether the source would be the graph that is playing.
  bool plays(const YamlSource& source) const;

  /// Runs the slow part of a change, during which other threads may look at this graph.
  using Aside = std::function<void(const std::function<void()>& build)>;

  /// Swaps if a file has changed and has then stayed as it is for one call, so that a save is not
  /// read half-written. Returns whether it tried.
  bool poll(const Aside& aside = {});
  /// Builds the graph again and starts the swap. If that fails, the old one plays on and `error`
  /// says why.
  void reload(const Aside& aside = {});
  /// Fades to a cue's values, and to its graph if that differs. That graph's text then stands until
  /// its file is next saved. Returns what Desk::recall does. Throws UserError, and changes nothing.
  Names recall(const Cue& cue, const Aside& aside = {});

  /// Takes a graph that has no file as `reload` would an edited one. Throws UserError.
  void edit(const YamlSource& source, const Aside& aside = {});

  /// Builds a graph that may name only the files that this one has named so far, or has been
  /// `allow`ed, and has no Faust code but theirs, since that can import any file. Throws UserError.
  /// Returns the controls that it would keep.
  Names vet(const YamlSource& source, const Aside& aside = {});
  void allow(const std::filesystem::path& path) { given_.allow(path); }

  const std::string& error() const { return error_; }
  int swaps() const { return swaps_; }
  int failed_swaps() const { return failed_swaps_; }

 private:
  using Stamps = std::map<std::filesystem::path, FileStamp>;

  /// With the text that it has now, unless it is a stock graph.
  YamlSource filled(YamlSource source, const Stock& stock) const;
  /// All but the plan.
  Desk::NextGraph open(const YamlSource& source);
  /// With no cue, it is an edit.
  Names swap_to(const YamlSource& source, const Cue* cue, const Aside& aside);
  /// The same, and if that fails, the files of the old graph are still watched.
  Names change_to(const YamlSource& source, const Cue* cue, const Aside& aside);
  void trust(const Graph& graph);

  /// What is loaded when a file changes.
  YamlSource wanted_;
  YamlSource playing_;
  Catalogue given_catalogue_;
  /// A copy that notes each file that the graph looks for.
  Stock stock_;
  Catalogue catalogue_;
  PlanRequest request_;
  Warn warn_;
  Stamps loaded_;
  Stamps polled_;
  GivenFiles given_;
  std::set<std::string> given_code_;
  std::string error_;
  int swaps_ = 0;
  int failed_swaps_ = 0;
  std::optional<Processor> processor_;
  std::optional<Desk> desk_;
};

}  // namespace earfield
