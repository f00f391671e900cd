#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/graph/stock.h"
#include "engine/graph/yaml.h"
#include "engine/space/mic_array.h"
#include "engine/space/place.h"
#include "engine/space/pose.h"
#include "engine/space/shoebox.h"
#include "engine/text/user_error.h"
#include "hrtf/hrir_set.h"
#include "hrtf/sofa.h"

namespace earfield {

struct SceneSource {
  std::string name;
  Path path;
  /// Turns a path of directions into positions this far from `centre`.
  std::optional<double> distance;
  Vec3 centre;
  /// Whether it is unwanted wherever it is.
  bool noise = false;
  /// If measured, a row for each microphone.
  RowBuffer response;

  /// A measured source need not have one.
  bool has_place() const { return !path.points.keys().empty(); }

  Place at(double seconds) const {
    const Place place = path.at(seconds);
    return distance ? Place{Place::Kind::position, centre + *distance * place.vector} : place;
  }
};

/// A checked scene, with its sound read or made. Positions are in the room's axes.
struct Scene {
  struct MicrophoneError {
    double gain = 1;
    Vec3 shift;
  };
  int rate = 0;
  double speed_of_sound = kSpeedOfSound;
  unsigned seed = 0;
  /// As the scene describes them. With measured responses and no array, all are at the origin.
  std::vector<Microphone> microphones;
  std::vector<MicrophoneError> microphone_errors;
  /// How far the head is from where its pose says, when it listens to loudspeakers.
  Vec3 head_error;
  Rotation orientation_error;
  std::optional<Shoebox> room;
  int order = 0;
  /// The direct path, and in a room the reflections.
  std::vector<Mirror> mirrors{1};
  /// How far sensor noise lies below the microphones' signal.
  std::optional<double> snr_decibels;
  /// Never empty, and every pose has a position.
  PoseLog poses;
  std::shared_ptr<const HrirSet> hrirs;
  std::vector<SceneSource> sources;
  /// A row for each source: its sound at 1 m.
  RowBuffer dry;
  /// The files that were read.
  std::vector<std::filesystem::path> files;

  bool has_geometry() const {
    const MicArray array(microphones);
    return array.radius() > 0 || array.directional() || array.size() == 1;
  }

  /// `name` is a file or a stock scene. An override's key is a path such as "room.order".
  static Scene load(const std::string& name, const Stock& stock, const Overrides& overrides,
                    const Warn& warn);
  /// `document` is what parse_versioned gives.
  static Scene from(Value document, const Stock& stock, const Overrides& overrides,
                    const Warn& warn);
};

}  // namespace earfield
