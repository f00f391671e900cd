#pragma once

#include <list>

#include "engine/host/show/cue_file.h"
#include "engine/host/show/desk.h"

namespace earfield {

/// An automation file, with the cues that it recalls, for a render.
class Automation {
 public:
  /// The cues are read only if a row recalls one. Throws UserError.
  Automation(const std::filesystem::path& file, const std::filesystem::path& cues,
             const Warn& warn);

  /// The graph to begin with: that of a row at or before the time 0, or else `given`. The settings
  /// of `given` are added to every graph here, but for those that the show itself began with.
  YamlSource begin_with(const YamlSource& given, const Warn& warn);
  /// Whether the graph changes after that.
  bool swaps() const;

  /// Builds every graph as a trial, after the `first`, and checks every row against them. Returns
  /// the latency that all outputs must have, so that they stay aligned. Throws UserError.
  int check(const Plan& first, const std::function<Plan(const YamlSource&)>& build,
            const Warn& warn) const;

 private:
  friend class Replay;

  /// A cue's row has that cue's graph and values.
  std::vector<Change> changes_;
  YamlSource first_;
};

/// Plays an automation through a desk, as a performer would have.
class Replay {
 public:
  /// Turns each source into the graph that is rendered.
  using Opener = std::function<Graph(const YamlSource&)>;

  /// The first two must outlive it.
  Replay(const Automation& automation, Processor& processor, Opener open, Warn warn);

  /// Ahead of each tick. Throws UserError.
  void advance();
  /// Warns of the rows and the fades that the sound was too short for.
  void finish() const;

 private:
  /// Makes the change if it is due, or can never be, and says whether it is done with.
  bool try_change(const Change& change, std::int64_t tick);
  /// One that acts on the input, and so at once. False for any other.
  bool make_at_once(const Change& change);
  void recall(const Change& change);

  const std::vector<Change>& changes_;
  Processor& processor_;
  Opener open_;
  Warn warn_;
  Desk desk_;
  YamlSource playing_;
  std::size_t next_ = 0;
  /// Those whose time has entered the graph, but has not yet reached their node.
  std::list<const Change*> waiting_;
};

}  // namespace earfield
