#pragma once

#include <map>

#include "engine/graph/plan.h"
#include "engine/host/path_recorder.h"
#include "engine/io/places_file.h"
#include "tools/cli/output_guard.h"

namespace earfield {

/// The files that say where the channels of a render's outputs are: places, or paths.
class SideFiles {
 public:
  /// `sounds` are the files of the plan's outputs. Writes nothing yet.
  SideFiles(const Graph& graph, const Plan& plan, const Paths& sounds);

  Paths names() const;
  /// Refuses to replace a file that holds something else.
  void refuse_other_contents() const;
  /// Makes the sinks of the plan's outputs also note their paths.
  void watch(std::vector<SoundSink>& sinks);
  void commit();

 private:
  struct PathsFile {
    std::filesystem::path name;
    PathRecorder recorder;
  };

  void add_places(const Stream& stream, const std::filesystem::path& sound);
  void add_paths(const Step& step, PathRecorder recorder, const std::filesystem::path& sound);

  std::map<std::filesystem::path, StoredPlaces> places_;
  std::vector<PathsFile> paths_;
};

}  // namespace earfield
