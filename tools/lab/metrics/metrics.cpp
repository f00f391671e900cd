#include "tools/lab/metrics/metrics.h"

#include "engine/text/user_error.h"
#include "tools/lab/metrics/artefacts.h"
#include "tools/lab/metrics/bss_eval.h"
#include "tools/lab/metrics/cues.h"
#include "tools/lab/metrics/separation_scores.h"
#include "tools/lab/metrics/source_paths.h"

namespace earfield {

namespace {

class Scorer {
 public:
  Scorer(const Evidence& evidence, const Names& wanted) : evidence_(evidence), wanted_(wanted) {}

  std::vector<Score> run() {
    if (evidence_.apart && evidence_.dry) score_sources();
    if (evidence_.ears) score_ears();
    if (evidence_.ears && evidence_.true_ears) compare_ears();
    if (evidence_.lag_seconds) add("lag", [&] { return 1e3 * *evidence_.lag_seconds; });
    if (evidence_.latency_seconds) add("latency", [&] { return 1e3 * *evidence_.latency_seconds; });
    if (evidence_.processor_seconds)
      add("real-time-factor", [&] { return evidence_.seconds / *evidence_.processor_seconds; });
    const auto rank = [&](const Score& score) {
      return std::ranges::find(wanted_, metric_named(score.name).name);
    };
    std::ranges::stable_sort(scores_, {}, rank);
    return scores_;
  }

 private:
  bool wants(const std::string& name) const {
    return std::ranges::count(wanted_, metric_named(name).name) > 0;
  }

  /// Only what is wanted is measured, and only once.
  void add(const std::string& name, const std::function<double()>& measure) {
    if (!wants(name) || std::ranges::count(scores_, name, &Score::name) > 0) return;
    if (const double value = measure(); std::isfinite(value)) scores_.push_back({name, value});
  }

  void score_sources() {
    const Evidence& e = evidence_;
    if (wants("sir-improvement") || wants("snr-improvement")) {
      const Improvements gains = improvements(e);
      add("sir-improvement", [&] { return gains.interference; });
      add("snr-improvement", [&] { return gains.noise; });
    }
    add("si-sdr", [&] { return mean_si_sdr(e); });
    if (wants("sdr") || wants("sar")) {
      const Distortion distortion = bss_eval(e, wants("sar"));
      add("sdr", [&] { return distortion.sdr; });
      add("sar", [&] { return distortion.sar; });
    }
    add("stoi", [&] { return mean_stoi(e); });
    add("cepstral-distance", [&] { return cepstral_distance(e.apart, e.dry, e.rate); });
    if (e.places.empty() || !e.sources[0].place) return;
    const bool metres = e.places[0].is_position() && e.sources[0].place(0).is_position();
    add(metres ? "position-error" : "direction-error", [&] { return mean_place_error(e); });
  }

  void score_ears() {
    const Evidence& e = evidence_;
    add("iacc", [&] { return iacc(e.ears, e.rate); });
    if (!e.dry || !wants("itd")) return;
    const SourcePaths paths(e.ears, e.dry, e.rate, 0.128);
    for (int s = 0; s < e.dry.count; ++s) {
      if (!e.sources[s].noise) add("itd:" + e.sources[s].name, [&] { return 1e6 * paths.lead(s); });
    }
  }

  void compare_ears() {
    const Evidence& e = evidence_;
    const CueErrors cues = cue_errors(e.ears, e.true_ears, e.rate);
    add("ild-error", [&] { return cues.level_difference_decibels; });
    add("itd-error", [&] { return 1e6 * cues.time_difference_seconds; });
    add("coherence-error", [&] { return cues.coherence; });
    add("spectrum-error", [&] { return cues.spectrum_decibels; });
    add("icld-error", [&] { return icld_error(e.ears, e.true_ears, e.rate); });
    add("modulation", [&] { return excess_modulation(e.ears, e.true_ears, e.rate); });
    add("pre-echo", [&] { return pre_echo(e.ears, e.true_ears, e.rate); });
    add("sidebands", [&] { return sidebands(e.ears, e.true_ears, e.rate); });
    add("colouration", [&] { return colouration(e.ears, e.true_ears, e.rate); });
    add("cepstral-distance", [&] { return cepstral_distance(e.ears, e.true_ears, e.rate); });
    add("si-sdr", [&] {
      return si_sdr({e.ears.begin(), e.ears.end()}, {e.true_ears.begin(), e.true_ears.end()});
    });
    if (!wants("channel-separation")) return;
    const SourcePaths paths(e.ears, e.true_ears, e.rate, 0.5, true);
    add("channel-separation:left", [&] { return paths.separation(0); });
    add("channel-separation:right", [&] { return paths.separation(1); });
  }

  const Evidence& evidence_;
  const Names& wanted_;
  std::vector<Score> scores_;
};

}  // namespace

const std::vector<Metric>& all_metrics() {
  static const std::vector<Metric> metrics{{"sir-improvement", "dB", "higher"},
                                           {"snr-improvement", "dB", "higher"},
                                           {"si-sdr", "dB", "higher"},
                                           {"sdr", "dB", "higher"},
                                           {"sar", "dB", "higher"},
                                           {"stoi", "", "higher"},
                                           {"position-error", "m", "lower"},
                                           {"direction-error", "deg", "lower"},
                                           {"ild-error", "dB", "lower"},
                                           {"itd-error", "us", "lower"},
                                           {"coherence-error", "", "lower"},
                                           {"spectrum-error", "dB", "lower"},
                                           {"modulation", "dB", "lower"},
                                           {"pre-echo", "dB", "lower"},
                                           {"sidebands", "dB", "lower"},
                                           {"colouration", "dB", "lower"},
                                           {"iacc", "", ""},
                                           {"itd", "us", ""},
                                           {"icld-error", "dB", "lower"},
                                           {"cepstral-distance", "dB", "lower"},
                                           {"channel-separation", "dB", "higher"},
                                           {"lag", "ms", ""},
                                           {"latency", "ms", "lower"},
                                           {"real-time-factor", "x", "higher"}};
  return metrics;
}

const Metric& metric_named(std::string_view name) {
  const auto found =
      std::ranges::find(all_metrics(), name.substr(0, name.find(':')), &Metric::name);
  if (found == all_metrics().end())
    fail("unknown metric '{}'; {}", name, suggestion(name, names_of(all_metrics())));
  return *found;
}

std::vector<Score> score(const Evidence& evidence, const Names& wanted) {
  return Scorer(evidence, wanted).run();
}

}  // namespace earfield
