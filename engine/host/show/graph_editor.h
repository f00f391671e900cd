#pragma once

#include "engine/host/live/live_graph.h"

namespace earfield {

/// Edits to a playing graph's text from someone who may not read the machine's files. For the
/// controlling thread. Each function throws UserError, and has then changed nothing.
class GraphEditor {
 public:
  struct Source {
    /// What errors call it.
    std::string name;
    std::string text;
    /// Differs for different texts.
    std::string revision;
    /// False for a stock graph, whose edits last until the rig stops.
    bool has_file;
    /// False while a cue's graph plays in its place, or it has an error.
    bool plays;
  };

  GraphEditor(LiveGraph& graph, LiveGraph::Aside aside) : graph_(graph), aside_(std::move(aside)) {}

  /// As its file now is.
  Source read() const;
  /// Builds it, unheard. Returns the controls that it keeps.
  Names check(const std::string& text) const;
  /// Saves and plays it, unless the source is not that `revision` any more. It must be
  /// `confirmed` if it drops a control that is holding the level down, as by renaming its node.
  void apply(const std::string& text, const std::string& revision, bool confirmed = false) const;

 private:
  void refuse_leap(const Names& kept) const;
  /// A file that --set now hides would be read by a later run.
  void check_defaults(const std::string& text) const;
  YamlSource with_text(std::optional<std::string> text) const;

  LiveGraph& graph_;
  LiveGraph::Aside aside_;
};

}  // namespace earfield
