#pragma once

#include <deque>
#include <map>

#include "engine/graph/plan.h"
#include "engine/host/render.h"
#include "engine/io/pending_file.h"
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
    std::size_t output;
    std::shared_ptr<const Edge> edge;
    std::string text;
    std::int64_t frames = 0;
    std::int64_t rows = 0;
  };

  void add_places(const Stream& stream, const std::filesystem::path& sound);
  void add_paths(const Step& step, std::size_t output, const std::filesystem::path& sound);
  /// For the next `count` frames of its sound.
  void note(PathsFile& file, int count) const;

  Environment environment_;
  std::map<std::filesystem::path, StoredPlaces> places_;
  std::deque<PathsFile> paths_;
};

}  // namespace earfield
