#include "tools/lab/metrics/separation_scores.h"

#include "tools/lab/metrics/lag.h"
#include "tools/lab/metrics/source_paths.h"
#include "tools/lab/metrics/spectra.h"
#include "tools/lab/metrics/stoi.h"

namespace earfield {

namespace {

/// While sources move, their paths are taken as still for this long.
constexpr double kStretchSeconds = 0.5;

double distance(Place found, Place truth, Vec3 centre) {
  return found.is_position() && truth.is_position()
             ? norm(found.vector - truth.vector)
             : degrees_between(found.seen_from(centre), truth.seen_from(centre));
}

template <class Score>
int best_of(int count, const Score& score) {
  int best = 0;
  for (int i = 1; i < count; ++i) best = score(i) > score(best) ? i : best;
  return best;
}

/// For each output, the source that it is for, or -1. The greatest shares are paired first, and no
/// output has two sources: one that holds a mixture has not separated it.
std::vector<int> pair_by_share(const Evidence& evidence, const SourcePaths& paths) {
  std::vector<std::tuple<double, int, int>> shares;
  for (int out = 0; out < evidence.apart.count; ++out) {
    double total = 1e-30;
    for (int s = 0; s < evidence.dry.count; ++s) total += paths.energy(out, s);
    for (int s = 0; s < evidence.dry.count; ++s) {
      if (!evidence.sources[s].noise) shares.emplace_back(paths.energy(out, s) / total, out, s);
    }
  }
  std::ranges::sort(shares, std::greater());
  std::vector<int> sources(evidence.apart.count, -1);
  for (const auto& [share, out, source] : shares) {
    if (sources[out] < 0 && std::ranges::count(sources, source) == 0) sources[out] = source;
  }
  return sources;
}

/// Whether a source belongs in an output.
bool belongs(const Evidence& evidence, const std::vector<int>& paired, int output, int source,
             double seconds) {
  const int sources = evidence.dry.count;
  if (evidence.places.empty() || !evidence.sources[source].place) return paired[output] == source;
  const auto nearness = [&](int out, int s) {
    const Evidence::Source& real = evidence.sources[s];
    return real.noise || !real.place
               ? -1e9
               : -distance(evidence.place_of(out, seconds), real.place(seconds), evidence.centre);
  };
  if (evidence.located || evidence.places[0].is_position())
    return best_of(sources, [&](int s) { return nearness(output, s); }) == source;
  return best_of(evidence.apart.count, [&](int out) { return nearness(out, source); }) == output;
}

}  // namespace

Improvements improvements(const Evidence& evidence) {
  const bool moving = std::ranges::any_of(evidence.sources, &Evidence::Source::moves);
  const int total = evidence.apart.width;
  const int length =
      moving ? std::min(total, static_cast<int>(kStretchSeconds * evidence.rate)) : total;
  struct Energies {
    double wanted = 0;
    double interfering = 0;
    double noise = 0;
  } before, after;
  // An image has the travel time and the Doppler shift of a moving source in it already.
  const ConstRows known = moving && !evidence.given_dry ? evidence.images : evidence.dry;
  for (int start = 0; start + length <= total; start += length) {
    const SourcePaths paths(stretch_of(evidence.apart, start, length).rows(),
                            stretch_of(known, start, length).rows(), evidence.rate,
                            moving ? 0.016 : std::min(0.256, total / evidence.rate / 30), moving);
    const std::vector<int> paired = pair_by_share(evidence, paths);
    for (int source = 0; source < evidence.images.count; ++source) {
      const double at_microphone = mean_square(evidence.images.row(source).subspan(start, length));
      for (int out = 0; out < evidence.apart.count; ++out) {
        auto kind = &Energies::noise;
        if (!evidence.sources[source].noise)
          kind = belongs(evidence, paired, out, source, (start + length / 2.0) / evidence.rate)
                     ? &Energies::wanted
                     : &Energies::interfering;
        before.*kind += at_microphone;
        after.*kind += paths.energy(out, source);
      }
    }
  }
  const auto gain = [&](double Energies::*other) {
    return before.*other == 0
               ? NAN
               : decibels_of(after.wanted / std::max(after.*other, 1e-4 * after.wanted)) -
                     decibels_of(before.wanted / before.*other);
  };
  return {gain(&Energies::interfering), gain(&Energies::noise)};
}

double mean_si_sdr(const Evidence& evidence) {
  double sum = 0;
  int count = 0;
  for (int source = 0; source < evidence.dry.count; ++source) {
    if (evidence.sources[source].noise) continue;
    double best = -120;
    for (int out = 0; out < evidence.apart.count; ++out) {
      best = std::max({best, si_sdr(evidence.apart.row(out), evidence.images.row(source)),
                       si_sdr(evidence.apart.row(out), evidence.dry.row(source))});
    }
    sum += best;
    ++count;
  }
  return sum / count;
}

double mean_place_error(const Evidence& evidence) {
  constexpr double kStepSeconds = 0.1;
  const int steps = evidence.paths.empty()
                        ? 1
                        : 1 + static_cast<int>(evidence.apart.width / evidence.rate / kStepSeconds);
  double sum = 0;
  int count = 0;
  for (const Evidence::Source& source : evidence.sources) {
    if (source.noise || !source.place || (source.moves && evidence.paths.empty())) continue;
    for (int step = 0; step < steps; ++step, ++count) {
      const double seconds = step * kStepSeconds;
      const auto error = [&](int out) {
        return distance(evidence.place_of(out, seconds), source.place(seconds), evidence.centre);
      };
      sum += error(
          best_of(static_cast<int>(evidence.places.size()), [&](int out) { return -error(out); }));
    }
  }
  return sum / count;
}

int travel_lag(const Evidence& evidence, int source) {
  const int lag = lag_behind(evidence.apart, evidence.dry.slice(source, 1), false).value_or(0);
  return std::clamp(lag, 0, evidence.dry.width / 2);
}

double mean_stoi(const Evidence& evidence) {
  double sum = 0;
  int count = 0;
  for (int source = 0; source < evidence.dry.count; ++source) {
    if (evidence.sources[source].noise) continue;
    const ConstRows dry = evidence.dry.slice(source, 1);
    const int lag = travel_lag(evidence, source);
    const Stoi stoi(dry.row(0).first(dry.width - lag), evidence.rate);
    double best = NAN;
    for (int out = 0; out < evidence.apart.count; ++out)
      best = std::fmax(best, stoi.of(evidence.apart.row(out).subspan(lag)));
    sum += best;
    ++count;
  }
  return sum / count;
}

}  // namespace earfield
