#include "engine/io/sofa_file.h"

#include <numeric>

#include "engine/io/sofa_geometry.h"
#include "engine/io/sofa_spectra.h"

namespace earfield {
namespace {

constexpr double kMostSamples = 1 << 28;
constexpr std::size_t kMostLoudspeakers = 64;

using Indices = std::vector<std::size_t>;

/// A SOFA file's data. A measurement of each emitter counts as one of its own.
class SofaData {
 public:
  SofaData(const Hdf5File& file, bool of_head) {
    if (lower_case(file.attribute("Conventions")) != "sofa")
      fail("it is not a SOFA file, or it is damaged");
    const std::string type = lower_case(file.attribute("DataType"));
    spectra_ = of_head && type.starts_with("tf");
    if (!spectra_ && !type.starts_with("fir") && !(of_head && type.empty()))
      fail("its data type is '{}', and Earfield needs FIR{}", file.attribute("DataType"),
           of_head ? " or TF, as in SimpleFreeFieldHRIR" : ", as in GeneralFIR");
    read_shape(file.shape(spectra_ ? "Data.Real" : "Data.IR"), type);
    if (of_head && receivers_ != 2) fail("it has {} receivers, not two ears", receivers_);
    sources_ = read_sofa_sources(file, measurements_, has_emitters_ ? emitters_ : 0);
    if (spectra_) {
      hertz_ = file.variable("N", kMostSamples / 256).values;
      require_length(hertz_.empty() ? 0 : 2 * hertz_.back(), 2.0 * static_cast<double>(length_));
      values_ = file.variable("Data.Real", kMostSamples / 2).values;
      imaginary_ = file.variable("Data.Imag", kMostSamples / 2).values;
      if (imaginary_.size() != values_.size()) fail("the sizes of its tables disagree");
    } else {
      read_timing(file);
      values_ = file.variable("Data.IR", kMostSamples).values;
    }
  }

  const std::vector<SofaSource>& sources() const { return sources_; }
  Indices all() const {
    Indices indices(sources_.size());
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
  }

  SofaResponses responses(const Indices& candidates) const {
    const Indices chosen = one_shell_of(sources_, candidates);
    SofaResponses set{rate_, {}, rows_of(values_, chosen)};
    for (const std::size_t index : chosen) {
      set.directions.push_back(unit(sources_[index].from_head));
      for (std::size_t r = 0; r < receivers_; ++r) set.delays.push_back(delay(index, r));
    }
    if (!spectra_) return set;
    return responses_of_spectra(hertz_, set.directions, set.responses.rows(),
                                rows_of(imaginary_, chosen).rows());
  }

 private:
  /// MRN, or MRNE; the older type FIRE is MREN.
  void read_shape(const Indices& shape, const std::string& type) {
    if (shape.size() < 3 || shape.size() > 4 || std::ranges::count(shape, 0) > 0)
      fail("it holds no impulse responses");
    has_emitters_ = shape.size() == 4;
    emitters_last_ = has_emitters_ && type != "fire";
    measurements_ = shape[0];
    receivers_ = shape[1];
    length_ = emitters_last_ ? shape[2] : shape.back();
    emitters_ = has_emitters_ ? shape[emitters_last_ ? 3 : 2] : 1;
    if (const double count = static_cast<double>(measurements_) * static_cast<double>(emitters_);
        count > kMostSofaMeasurements)
      fail("it has {:.0f} measurements, and the limit is {}", count, kMostSofaMeasurements);
  }

  static void require_length(double rate, double samples) {
    if (rate < 4000 || rate > 768000) fail("its sample rate is {} Hz", rate);
    if (std::abs(samples) > kLongestResponseSeconds * rate)
      fail("its responses or delays are longer than {} s", kLongestResponseSeconds);
  }

  void read_timing(const Hdf5File& file) {
    const std::vector<float> rates =
        file.variable("Data.SamplingRate", kMostSofaMeasurements).values;
    delays_ = file.variable("Data.Delay", kMostSamples / 16).values;
    const std::size_t count = delays_.size();
    if (rates.empty() || (count > 1 && count != receivers_ && count != receivers_ * emitters_ &&
                          count != receivers_ * sources_.size()))
      fail("the sizes of its tables disagree");
    rate_ = rates[0];
    require_length(rate_, static_cast<double>(length_));
    for (const float delay : delays_) require_length(rate_, delay);
  }

  double delay(std::size_t index, std::size_t receiver) const {
    if (delays_.empty()) return 0;
    if (delays_.size() == receivers_) return delays_[receiver];
    return delays_[((index / emitters_ * receivers_ + receiver) * emitters_ + index % emitters_) %
                   delays_.size()];
  }

  RowBuffer rows_of(const std::vector<float>& values, const Indices& chosen) const {
    RowBuffer rows(static_cast<int>(receivers_ * chosen.size()), static_cast<int>(length_));
    const std::size_t stride = emitters_last_ ? emitters_ : 1;
    int row = 0;
    for (const std::size_t index : chosen) {
      for (std::size_t r = 0; r < receivers_; ++r, ++row) {
        const float* first = &values[(index / emitters_ * receivers_ + r) * emitters_ * length_ +
                                     index % emitters_ * (emitters_last_ ? 1 : length_)];
        for (std::size_t n = 0; n < length_; ++n) rows[row][n] = first[n * stride];
      }
    }
    return rows;
  }

  bool spectra_;
  bool has_emitters_ = false;
  bool emitters_last_ = false;
  std::size_t measurements_ = 0;
  std::size_t receivers_ = 0;
  std::size_t emitters_ = 0;
  std::size_t length_ = 0;
  double rate_ = 0;
  std::vector<SofaSource> sources_;
  std::vector<float> values_;
  std::vector<float> imaginary_;
  std::vector<float> hertz_;
  std::vector<float> delays_;
};

bool was_measured_in_room(const Hdf5File& file) {
  const std::string convention = lower_case(file.attribute("SOFAConventions"));
  const std::string room = lower_case(file.attribute("RoomType"));
  if (convention.find("freefield") != std::string::npos) return false;
  return convention.find("brir") != std::string::npos ||
         convention.find("room") != std::string::npos ||
         !(room.empty() || room.starts_with("free") || room.starts_with("anechoic"));
}

/// The measurements from each direction of the room; none if those are too many to be loudspeakers.
std::vector<Indices> by_loudspeaker(const std::vector<SofaSource>& sources) {
  constexpr double kSameDegrees = 2;
  std::vector<Indices> groups;
  for (std::size_t index = 0; index < sources.size(); ++index) {
    if (norm(sources[index].in_room) == 0) continue;
    const auto group = std::ranges::find_if(groups, [&](const Indices& members) {
      return degrees_between(unit(sources[members[0]].in_room), unit(sources[index].in_room)) <
             kSameDegrees;
    });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(index);
    if (groups.size() > kMostLoudspeakers) return {};
  }
  return groups;
}

HeadResponses head_in(const Hdf5File& file) {
  const SofaData data(file, true);
  HeadResponses head;
  const std::vector<Indices> groups =
      was_measured_in_room(file) ? by_loudspeaker(data.sources()) : std::vector<Indices>();
  for (const Indices& group : groups)
    head.loudspeakers.push_back(unit(data.sources()[group[0]].in_room));
  const auto has_turns = [&](const Indices& group) {
    return one_shell_of(data.sources(), group).size() > 2;
  };
  if (groups.empty() || !std::ranges::all_of(groups, has_turns)) {
    head.sets.push_back(data.responses(data.all()));
    return head;
  }
  for (const Indices& group : groups) head.sets.push_back(data.responses(group));
  return head;
}

}  // namespace

HeadResponses read_sofa_head(const File& file) {
  try {
    return head_in(Hdf5File(file));
  } catch (const UserError& error) {
    fail("cannot use {} as an HRTF set: {}", file.name(), error.what());
  }
}

SofaResponses read_sofa_receivers(const File& file) {
  try {
    const SofaData data(Hdf5File(file), false);
    return data.responses(data.all());
  } catch (const UserError& error) {
    fail("cannot use {} as an array: {}", file.name(), error.what());
  }
}

}  // namespace earfield
