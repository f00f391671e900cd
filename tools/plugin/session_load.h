#pragma once

#include <map>

#include "tools/plugin/hosted_graph.h"

namespace earfield {

/// The files that a load looked for, as they then were.
struct WatchedFiles {
  /// The same files as they now are.
  WatchedFiles now() const;
  bool operator==(const WatchedFiles&) const = default;

  std::map<std::filesystem::path, FileStamp> stamps;
};

/// One attempt to load a session: a graph that is ready to play, or why there is none.
class SessionLoad {
 public:
  SessionLoad(const Session& session, const Catalogue& catalogue, int inputs, double rate);
  /// One that has failed.
  explicit SessionLoad(std::string error) : error_(std::move(error)) {}
  SessionLoad(const SessionLoad&) = delete;
  SessionLoad& operator=(const SessionLoad&) = delete;

  /// Null for silence.
  HostedGraph* graph() const { return graph_.get(); }
  const std::string& error() const { return error_; }
  const WatchedFiles& files() const { return files_; }

 private:
  /// A copy that notes the files.
  std::optional<Stock> stock_;
  WatchedFiles files_;
  std::unique_ptr<HostedGraph> graph_;
  std::string error_;
};

}  // namespace earfield
