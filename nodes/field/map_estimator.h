#pragma once

#include "nodes/field/absences.h"
#include "nodes/field/band_covariance.h"
#include "nodes/field/map_hold.h"
#include "nodes/field/sbl_update.h"

namespace earfield {

/// Finds the map that explains an array's covariance in each band, by sparse Bayesian learning
/// (Wipf and Rao 2007). Each estimate starts from the band's last map and from that of all bands
/// together, so a few iterations suffice, and bands that are ambiguous take the others' word.
class MapEstimator {
 public:
  struct Options {
    int iterations;
    /// The least power of the noise, over that of the sound.
    float least_noise;
    double frames_per_second;
    /// Of the workers.
    int lanes;
  };

  MapEstimator(std::shared_ptr<const FieldModel> model, Absences absences, Options options);

  /// Takes each frame of the microphones.
  void observe(std::int64_t tick, ConstRows microphones, Workers& workers) noexcept;
  /// Whether many bands' levels have moved since the last estimate.
  bool has_changed() const noexcept;
  /// Adds to the last estimate's map what a band has gained steeply since, from where all
  /// bands have lately had their sound.
  void add_rise(Rows map) const noexcept;
  /// Writes `count` strips of bands. An estimate is all of them, in order, between two frames.
  void estimate(int first, int count, Rows map, Workers& workers) noexcept;

 private:
  /// What is known of one strip of bands. Within an estimate the strips are independent.
  struct Strip {
    int index;
    BandCovariance frame_covariance;
    StripMatrix average;
    MapHold hold;
    /// At unit power: a strip for each slot, and the noise.
    RowBuffer map;
    StripArray noise = StripArray::Zero();
    /// Of the average now, and at the last estimate.
    StripArray power = StripArray::Zero();
    StripArray mapped_power = StripArray::Zero();
    /// 1 in the bands that the common map is drawn from.
    StripArray voters = StripArray::Zero();
    /// The share of its own map that each band starts from.
    StripArray own = StripArray::Zero();
    /// The most noise that an estimate starts from.
    StripArray most_noise = StripArray::Zero();
    Eigen::ArrayXf votes;

    int first_band() const { return index * kStrip; }
  };

  struct Lane {
    /// C, at unit power.
    StripMatrix observed;
    SblUpdate update;
  };

  Strip make_strip(int index) const;
  /// C, from the average.
  void recall(Strip& strip, StripMatrix& observed) const noexcept;
  void predict(Strip& strip) const noexcept;
  void iterate(Strip& strip, Lane& lane) const noexcept;
  /// Scales the map so that the components' mean power is 1, and writes it at their real power.
  void write(Strip& strip, Rows map) const noexcept;
  void count_votes() noexcept;

  std::shared_ptr<const FieldModel> model_;
  Absences absences_;
  Options options_;
  float covariance_forgetting_;
  /// Of the last frame.
  std::int64_t tick_ = 0;
  /// Since the last estimate.
  int frames_ = 0;
  RowBuffer components_;
  std::vector<Strip> strips_;
  std::vector<Lane> lanes_;
  /// For each direction: the map of all bands, its votes in this estimate, and the favour that it
  /// gives.
  Eigen::ArrayXf common_;
  Eigen::ArrayXf votes_;
  Eigen::ArrayXf favours_;
};

}  // namespace earfield
