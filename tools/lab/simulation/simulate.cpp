#include "tools/lab/simulation/simulate.h"

#include <mutex>
#include <numeric>

#include <tbb/parallel_for.h>

#include "engine/dsp/convolve.h"
#include "engine/dsp/fractional_delay.h"
#include "engine/text/units.h"
#include "faust/kernels.h"
#include "hrtf/hrtf_convolver.h"
#include "tools/lab/simulation/dry_signal.h"
#include "tools/lab/simulation/pickup.h"

namespace earfield {
namespace {

/// Samples over which movement is taken as a straight line.
constexpr int kBlock = 64;
/// Keeps the gain finite when a head passes through a source.
constexpr double kNearestMetres = 0.01;

struct Arrival {
  Tap tap;
  /// From the receiver towards the image, in the room's axes.
  Vec3 direction;
};

/// One source, on its ways to the microphones and the ears.
/// Is told of each further share of a slow job that is done, from any thread. May throw to end it.
using Advance = std::function<void(double)>;

class SourceSimulator {
 public:
  SourceSimulator(const Scene& scene, int index)
      : scene_(scene),
        source_(scene.sources[index]),
        dry_(scene.dry.row(index)),
        padded_(dry_.size() + 2 * kPadding) {
    std::ranges::copy(dry_, padded_.begin() + kPadding);
  }

  RowBuffer at_microphones(const Advance& advance) const {
    RowBuffer image = source_.response.count() > 0  ? convolve(dry_, source_.response.rows())
                      : source_.path.points.moves() ? moving_at_microphones(advance)
                                                    : still_at_microphones();
    for (int m = 0; m < image.count(); ++m)
      kernels().scale(image[m], static_cast<float>(scene_.microphone_errors[m].gain), image[m],
                      image.width());
    return image;
  }
  RowBuffer at_ears(const Advance& advance) const {
    if (!source_.has_place()) return {2, scene_.dry.width()};
    return source_.path.points.moves() || scene_.poses.moves() ? moving_at_ears(advance)
                                                               : still_at_ears();
  }

 private:
  static constexpr int kPadding = 8 * kBlock;

  Vec3 real_position(std::size_t microphone) const {
    return scene_.microphones[microphone].position + scene_.microphone_errors[microphone].shift;
  }

  /// What reaches `receiver` at `sample`. It left the source earlier, from where that was then.
  Arrival arrival(const Mirror& mirror, Vec3 receiver, int sample) const {
    const double now = static_cast<double>(sample) / scene_.rate;
    const Place place = source_.at(now);
    if (!place.is_position()) {
      return {
          {-dot(receiver - source_.centre, place.vector) / scene_.speed_of_sound * scene_.rate, 1},
          place.vector};
    }
    Vec3 apart = mirror.image_of(place.vector) - receiver;
    for (int pass = 0; pass < 4 && source_.path.points.moves(); ++pass) {
      apart =
          mirror.image_of(source_.at(now - norm(apart) / scene_.speed_of_sound).vector) - receiver;
    }
    return {{norm(apart) / scene_.speed_of_sound * scene_.rate,
             mirror.gain / std::max(norm(apart), kNearestMetres)},
            unit(apart)};
  }

  /// Samples before time zero, and in all, for a response that holds `arrivals`.
  static std::pair<int, int> extent(const std::vector<Arrival>& arrivals) {
    const auto [first, last] =
        std::ranges::minmax(arrivals, {}, [](const Arrival& a) { return a.tap.delay; });
    const int lead = kSincReach + 1 + std::max(0, static_cast<int>(-first.tap.delay));
    return {lead, lead + std::max(0, static_cast<int>(last.tap.delay)) + kSincReach + 2};
  }

  RowBuffer still_at_microphones() const {
    std::vector<Arrival> arrivals;
    for (std::size_t m = 0; m < scene_.microphones.size(); ++m) {
      for (const Mirror& mirror : scene_.mirrors)
        arrivals.push_back(arrival(mirror, real_position(m), 0));
    }
    const auto [lead, length] = extent(arrivals);
    const int reach = Pickup::reach(scene_.rate);
    RowBuffer responses(static_cast<int>(scene_.microphones.size()), length + 2 * reach);
    const std::size_t paths = scene_.mirrors.size();
    for (int m = 0; m < responses.count(); ++m) {
      Pickup pickup(scene_.microphones[m], scene_.rate);
      for (const auto& [tap, direction] : std::span(arrivals).subspan(m * paths, paths)) {
        if (scene_.microphones[m].directivity) {
          add_response(pickup.response(direction), {lead + tap.delay, tap.gain}, responses.row(m));
        } else {
          add_impulse({lead + reach + tap.delay, tap.gain}, responses.row(m));
        }
      }
    }
    return convolve(dry_, responses.rows(), lead + reach);
  }

  RowBuffer still_at_ears() const {
    const HrirSet& hrirs = *scene_.hrirs;
    const Pose head = scene_.poses.at(0);
    std::vector<Arrival> arrivals;
    arrivals.reserve(scene_.mirrors.size());
    for (const Mirror& mirror : scene_.mirrors)
      arrivals.push_back(arrival(mirror, *head.position, 0));
    const auto [lead, length] = extent(arrivals);
    RowBuffer responses(2, length + hrirs.taps());
    HrirSet::Scratch scratch = hrirs.make_scratch();
    for (const auto& [tap, direction] : arrivals) {
      const ConstRows pair = hrirs.response(head.orientation.inverse() * direction, 1, scratch);
      for (int ear = 0; ear < 2; ++ear)
        add_response(pair.row(ear), {lead + tap.delay, tap.gain}, responses.row(ear));
    }
    return convolve(dry_, responses.rows(), lead + hrirs.latency());
  }

  /// Adds the block from `start`, over which the tap moves from one value to the other.
  void add_block(int start, Tap from, Tap to, float* sum) const {
    const double earliest = start - std::max(from.delay, to.delay) - kSincReach - 1;
    const double latest = start + kBlock - std::min(from.delay, to.delay) + kSincReach + 1;
    // A block that reaches beyond the padding lies wholly in silence.
    if (earliest < -kPadding || latest > static_cast<double>(dry_.size() + kPadding)) return;
    add_delayed(padded_.data() + kPadding + start, from, to, sum, kBlock);
  }

  RowBuffer moving_at_microphones(const Advance& advance) const {
    RowBuffer image(static_cast<int>(scene_.microphones.size()), scene_.dry.width());
    tbb::parallel_for(0, image.count(), [&](int m) {
      const Microphone& microphone = scene_.microphones[m];
      Pickup pickup(microphone, scene_.rate);
      for (const Mirror& mirror : scene_.mirrors) {
        const auto at = [&](int sample) { return arrival(mirror, real_position(m), sample); };
        Floats wave(image.width() + kBlock);
        Tap from = at(0).tap;
        for (int start = 0; start < image.width(); start += kBlock) {
          const Tap to = at(start + kBlock).tap;
          add_block(start, std::exchange(from, to), to, &wave[start]);
        }
        wave.resize(image.width());
        if (microphone.directivity) {
          pickup.add_moving(
              wave, [&](int sample) { return at(sample).direction; }, image.row(m));
        } else {
          add_delayed(wave.data(), {}, image[m], image.width());
        }
        advance(1.0 / static_cast<double>(image.count() * scene_.mirrors.size()));
      }
    });
    return image;
  }

  RowBuffer moving_at_ears(const Advance& advance) const {
    const int paths = static_cast<int>(scene_.mirrors.size());
    const int skip = scene_.hrirs->latency();
    HrtfConvolver convolver(scene_.hrirs, {paths, kBlock});
    RowBuffer ears(2, scene_.dry.width());
    RowBuffer arriving(paths, kBlock);
    RowBuffer heard(2, kBlock);
    std::vector<Vec3> directions(paths);
    std::vector<Tap> taps;
    taps.reserve(paths);
    for (const Mirror& mirror : scene_.mirrors)
      taps.push_back(arrival(mirror, *scene_.poses.at(0).position, 0).tap);

    for (int start = 0; start < ears.width() + skip; start += kBlock) {
      const Pose head = scene_.poses.at(static_cast<double>(start + kBlock) / scene_.rate);
      arriving.rows().clear();
      for (int p = 0; p < paths; ++p) {
        const auto [tap, direction] = arrival(scene_.mirrors[p], *head.position, start + kBlock);
        add_block(start, std::exchange(taps[p], tap), tap, arriving[p]);
        directions[p] = head.orientation.inverse() * direction;
      }
      convolver.process(arriving.rows(), directions, heard.rows(), Workers::none());
      for (int n = std::max(start, skip); n < std::min(start + kBlock, ears.width() + skip); ++n) {
        for (int ear = 0; ear < 2; ++ear) ears[ear][n - skip] = heard[ear][n - start];
      }
      advance(static_cast<double>(kBlock) / (ears.width() + skip + kBlock));
    }
    return ears;
  }

  const Scene& scene_;
  const SceneSource& source_;
  std::span<const float> dry_;
  Floats padded_;
};

RowBuffer sum_of(const std::vector<RowBuffer>& parts) {
  RowBuffer sum(parts[0].count(), parts[0].width());
  for (const RowBuffer& part : parts) add_delayed(part[0], {}, sum[0], sum.rows().size());
  return sum;
}

}  // namespace

RowBuffer play_back(Scene scene, const std::vector<Vec3>& loudspeakers, RowBuffer feeds) {
  const PoseLog believed = std::exchange(scene.poses, {});
  for (const auto& [seconds, pose] : believed.keys())
    scene.poses.add(
        seconds, {pose.orientation * scene.orientation_error, *pose.position + scene.head_error});
  scene.dry = std::move(feeds);
  scene.sources.clear();
  std::vector<RowBuffer> ears;
  for (const Vec3 position : loudspeakers) {
    scene.sources.push_back({.path = Path::still({Place::Kind::position, position})});
    ears.push_back(
        SourceSimulator(scene, static_cast<int>(ears.size())).at_ears([](double /*share*/) {}));
  }
  return sum_of(ears);
}

Simulation simulate(const Scene& scene, const std::function<void(double)>& progress) {
  const int sources = scene.dry.count();
  std::vector<RowBuffer> images(sources);
  std::vector<RowBuffer> ears(sources);
  std::mutex mutex;
  std::vector<double> done(2 * sources);
  tbb::parallel_for(0, 2 * sources, [&](int job) {
    const auto advance = [&](double share) {
      const std::lock_guard lock(mutex);
      done[job] = std::min(1.0, done[job] + share);
      if (progress) progress(std::reduce(done.begin(), done.end()) / (2.0 * sources));
    };
    const SourceSimulator source(scene, job / 2);
    if (job % 2 == 0) {
      images[job / 2] = source.at_microphones(advance);
    } else {
      ears[job / 2] = source.at_ears(advance);
    }
    advance(1);
  });

  RowBuffer microphones = sum_of(images);
  if (scene.snr_decibels) {
    const Rows all = microphones.rows();
    add_noise({all.begin(), all.end()},
              std::sqrt(mean_square(all)) / amplitude_of(*scene.snr_decibels), ~scene.seed);
  }
  return {std::move(microphones), std::move(images), sum_of(ears)};
}

}  // namespace earfield
