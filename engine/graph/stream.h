#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/dsp/bands.h"
#include "engine/dsp/stft.h"
#include "engine/space/mic_array.h"
#include "engine/space/place.h"
#include "engine/space/pose.h"

namespace earfield {

enum class Domain { time, spectrum, power, bands };

/// The directivity of a set of beams, at the bins of the stream that carries them.
class BeamPatterns {
 public:
  virtual ~BeamPatterns() = default;
  virtual const Framing& framing() const = 0;
  /// A row for each beam: its power gain for a plane wave from `direction`.
  virtual RowBuffer power(Vec3 direction) const = 0;
};

/// Something that is true of a channel at each tick. One node publishes it, and nodes downstream
/// read it, from as far back as the sound has been delayed since.
template <class T>
class TickLog {
 public:
  /// `latency` is the publisher's.
  TickLog(T start, int latency, int tick, int ticks_kept)
      : ring_(ticks_kept, start), latency_(latency), tick_(tick) {}

  int latency() const { return latency_; }

  /// A node that runs only when it has a frame publishes for all the `ticks` until its next.
  void publish(std::int64_t tick, T value, int ticks = 1) noexcept {
    for (int ahead = 0; ahead < ticks; ++ahead) ring_[(tick + ahead) % std::ssize(ring_)] = value;
  }

  /// For a reader whose input has `latency`.
  T at(std::int64_t tick, int latency) const noexcept {
    const std::int64_t size = std::ssize(ring_);
    const std::int64_t lag = std::clamp<std::int64_t>((latency - latency_) / tick_, 0, size / 2);
    return ring_[(tick + size - lag) % size];
  }

 private:
  std::vector<T> ring_;
  int latency_;
  int tick_;
};

/// How a source moves, so far as that can be known beforehand.
struct Course {
  /// Equal for equal paths, and 0 if only a remote control moves it.
  std::size_t path = 0;
  /// By how many ticks its motion has been delayed.
  int delay = 0;

  bool same_motion(Course other) const {
    return path == other.path && (path == 0 || delay == other.delay);
  }
};

/// Where a moving source is.
class Track : public TickLog<Place> {
 public:
  using TickLog::TickLog;

  Course course;
};

/// A microphone's channel carries its own sound, or a predicted one while it is left out. A tracked
/// talker is absent until it is found, and its place is predicted while it pauses.
enum class Presence : std::uint8_t { real, predicted, absent };

/// How a worn array moves, and with it all the directions that are found from it.
struct Mount {
  /// The wearer's head through the recording; unset if the wearer is the listener.
  std::optional<PoseLog> wearer;
};

/// What one channel is. Nodes that reorder or join channels carry these along.
struct Channel {
  enum class Role { plain, microphone, beam, source, ear, loudspeaker };

  Role role = Role::plain;
  Microphone microphone;
  /// Where a source starts, or a beam points.
  Place place;
  /// Whether that was found from the sound, not given.
  bool located = false;
  /// Set if a source may move.
  std::shared_ptr<const Track> track;
  std::shared_ptr<const BeamPatterns> patterns;
  /// A microphone's row in its array's file, a beam's in `patterns`, or 0 for the left of a pair
  /// and 1 for the right.
  int index = 0;
  /// Set for a tracked talker, and if a microphone may be left out.
  std::shared_ptr<const TickLog<Presence>> presence;
  /// Set for a loudspeaker's feed, such as "FL" or "LFE", and for an Ambisonic component.
  std::string label;

  static Channel source(Place place) { return {.role = Role::source, .place = place}; }
  static Channel beam(Vec3 direction, std::shared_ptr<const BeamPatterns> patterns, int index) {
    return {.role = Role::beam,
            .place = {Place::Kind::direction, direction},
            .patterns = std::move(patterns),
            .index = index};
  }
  bool has_place() const { return role == Role::source || role == Role::beam; }
  Place place_at(std::int64_t tick, int latency) const noexcept {
    return track ? track->at(tick, latency) : place;
  }
  Presence presence_at(std::int64_t tick, int latency) const noexcept {
    return presence ? presence->at(tick, latency) : Presence::real;
  }
  Course course() const { return track ? track->course : Course(); }
  bool operator==(const Channel&) const = default;
};

/// What can be said of a blend of two channels. Of a source and its echo, it moves with the source.
Channel shared_description(const Channel& a, const Channel& b);

struct SeparationLesson;

/// What an edge carries: one frame of rows in each tick of the time domain, and in the others one
/// frame in each tick in which a hop ends.
struct Stream {
  Domain domain = Domain::time;
  /// Unset in the time domain.
  Framing framing;
  std::vector<Channel> channels;

  /// What the rows of that domain are over.
  std::shared_ptr<const Bands> bands;
  /// A good place from which to hear sources that have positions.
  std::optional<Vec3> seat;
  /// Set if the microphones, or the directions, are those of a worn array.
  std::shared_ptr<const Mount> mount;
  /// Between the steps of a separation, what those so far have learnt.
  std::shared_ptr<const SeparationLesson> lesson;

  static Stream plain(int channels) { return {.channels = std::vector<Channel>(channels)}; }
  /// A left and a right channel.
  static Stream pair(Channel::Role role);
  static Stream ears() { return pair(Channel::Role::ear); }

  int size() const { return static_cast<int>(channels.size()); }
  int rows_per_channel() const { return domain == Domain::spectrum ? 2 : 1; }
  bool all(Channel::Role role) const;
  bool has_places() const;
  std::vector<std::string> labels() const;
  /// Whether their frames have one domain and size, and fall due together.
  bool same_frames(const Stream& other) const {
    return domain == other.domain && framing == other.framing && bands == other.bands;
  }
  bool operator==(const Stream&) const = default;
};

/// "samples", "spectra", "power spectra", "band powers"
std::string describe(Domain domain);
/// "6 microphones"
std::string describe_channels(const Stream& stream);
/// "6 microphones, spectra of 1024 every 512"
std::string describe(const Stream& stream);

}  // namespace earfield
