#pragma once

#include <functional>
#include <map>

#include "engine/graph/player.h"
#include "engine/io/flat_yaml.h"

namespace earfield {

/// A graph that is playing: a Processor that follows edits to its files.
class LiveGraph {
 public:
  using Loader = std::function<Graph(const Catalogue&)>;

  /// Throws UserError if the graph cannot start. `warn` is called from the thread that polls.
  LiveGraph(Loader loader, const Catalogue& catalogue, PlanRequest request, PlayerOptions options,
            Warn warn);

  Processor& processor() { return *processor_; }
  Player& player() { return processor_->player(); }

  // One controlling thread.

  /// What its plans are made for.
  const PlanRequest& request() const { return request_; }
  const Plan& plan() { return processor_->plan(); }
  /// That plan as a graph file, with its live values as they now are.
  std::string yaml() { return flat_yaml(processor_->graph(), plan(), {}); }

  /// Runs the slow part of a reload, during which other threads may look at this graph.
  using Aside = std::function<void(const std::function<void()>& build)>;

  /// Swaps if a file has changed and has then stayed as it is for one call, so that a save is not
  /// read half-written. Returns whether it tried.
  bool poll(const Aside& aside = {});
  /// Builds the graph again and starts the swap. If that fails, the old one plays on and `error`
  /// says why.
  void reload(const Aside& aside = {});
  const std::string& error() const { return error_; }
  int swaps() const { return swaps_; }
  int failed_swaps() const { return failed_swaps_; }

 private:
  using Stamps = std::map<std::filesystem::path, FileStamp>;

  Loader loader_;
  /// A copy that notes each file that the graph looks for.
  Stock stock_;
  Catalogue catalogue_;
  PlanRequest request_;
  Warn warn_;
  Stamps loaded_;
  Stamps polled_;
  std::string error_;
  int swaps_ = 0;
  int failed_swaps_ = 0;
  std::optional<Processor> processor_;
};

}  // namespace earfield
