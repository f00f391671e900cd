// A parametric equaliser: one band that may move while it plays, after any number from a file.

#include "engine/dsp/svf.h"
#include "engine/graph/node.h"
#include "engine/io/eq_file.h"
#include "faust/kernels.h"

namespace earfield {
namespace {

constexpr double kLongestRingSeconds = 2;

Parameters filter_parameters() {
  return {
      {.name = "file",
       .form = Form::files,
       .help =
           "A parametric equaliser from AutoEq, REW or Equalizer APO, for all channels or each."},
      {.name = "shape",
       .form = Form::choice,
       .preset = "high-pass",
       .choices = {"high-pass", "low-pass", "low-shelf", "high-shelf", "peak", "notch", "band-pass",
                   "all-pass", "none"},
       .live = true,
       .help = "Of its own band. With a file, none.",
       .implied =
           [](const Arguments& earlier) { return std::string(earlier.has("file") ? "none" : ""); }},
      {.name = "frequency",
       .measure = Measure::frequency,
       .preset = "80Hz",
       .least = 5,
       .most = 24000,
       .live = true,
       .help = "The cutoff, or the centre of a peak or of a shelf's slope."},
      {.name = "gain",
       .measure = Measure::level,
       .preset = "0dB",
       .least = -40,
       .most = 40,
       .live = true,
       .help = "Of a shelf or a peak."},
      {.name = "q",
       .preset = "0.7071068",
       .least = 0.05,
       .most = 100,
       .live = true,
       .help = "Higher is narrower, or more resonant. The default is Butterworth at any order."},
      {.name = "order",
       .form = Form::integer,
       .preset = "2",
       .least = 1,
       .most = 8,
       .help = "Of a high-pass or a low-pass, which falls by 6 dB an octave for each."}};
}

/// One of the sections of a Butterworth filter. The first is the most resonant, and takes the Q.
EqBand butterworth_section(EqBand band, int order, int section) {
  if (band.shape > EqBand::Shape::low_pass)
    return section == 0 ? band : EqBand{.hertz = band.hertz};
  band.first_order = 2 * section + 1 == order;
  band.q = (section == 0 ? band.q / EqBand::kButterworthQ : 1) /
           (2 * std::sin(std::numbers::pi * (2 * section + 1) / (2 * order)));
  return band;
}

class Filter final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    rate_ = setup.rate;
    order_ = setup.args.integer("order");
    shape_ = setup.live("shape");
    hertz_ = setup.live("frequency");
    gain_ = setup.live("gain");
    q_ = setup.live("q");
    const EqBand band = own_band();
    if (band.shape != EqBand::Shape::none && 2 * band.hertz >= rate_)
      setup.args.refuse("frequency",
                        fmt::format("'frequency' must be below {:g} Hz, half the rate", rate_ / 2));
    if (band.decibels != 0 && !band.has_gain())
      setup.warn(setup.args.locate("gain", "only a shelf or a peak has a gain; set 'shape'"));

    if (band.shape == EqBand::Shape::none && !setup.args.has("shape") &&
        setup.args["frequency"].value.where.origin)
      setup.warn(
          setup.args.locate("frequency", "beside a file it has no band of its own; set 'shape'"));

    Section section{{}, std::vector<Svf>(setup.in[0].size())};
    // At half the usual speed, since a change of shape may invert the phase.
    section.glides.fill(Glide(2 * setup.frames_per_second(setup.in[0])));
    sections_.assign((order_ + 1) / 2, section);
    double ring = order_ * band.ring_seconds();
    for (const ChannelEq& eq : equalisers(setup)) {
      Correction& correction = corrections_.emplace_back();
      correction.preamp = static_cast<float>(amplitude_of(eq.preamp_decibels));
      for (const EqBand& fixed : eq.bands) {
        correction.bands.emplace_back(Svf::Coefficients::of(fixed, rate_), Svf());
        ring = std::max(ring, fixed.ring_seconds());
      }
    }
    return {.latency = 0, .warm_up = static_cast<int>(std::min(ring, kLongestRingSeconds) * rate_)};
  }

  void process(const Tick& tick) noexcept override {
    const Rows out = tick.out[0];
    for (int c = 0; c < out.count; ++c) {
      kernels().scale(tick.in[0][c], corrections_[c].preamp, out[c], out.width);
      for (auto& [coefficients, svf] : corrections_[c].bands)
        svf.process(out.row(c), coefficients, coefficients);
    }
    const EqBand band = own_band();
    for (int s = 0; s < std::ssize(sections_); ++s)
      sections_[s].process(Svf::Coefficients::of(butterworth_section(band, order_, s), rate_), out);
  }

 private:
  struct Correction {
    float preamp;
    std::vector<std::pair<Svf::Coefficients, Svf>> bands;
  };

  /// Any blend of two sets of coefficients is stable, so even the shape can glide.
  struct Section {
    std::array<Glide, 5> glides;
    std::vector<Svf> channels;

    void process(const Svf::Coefficients& target, Rows rows) noexcept {
      const Glide::Step g = glides[0].towards(target.g);
      const Glide::Step k = glides[1].towards(target.k);
      const Glide::Step input = glides[2].towards(target.input);
      const Glide::Step band = glides[3].towards(target.band);
      const Glide::Step low = glides[4].towards(target.low);
      for (int c = 0; c < rows.count; ++c)
        channels[c].process(rows.row(c), {g.from, k.from, input.from, band.from, low.from},
                            {g.to, k.to, input.to, band.to, low.to});
    }
  };

  EqBand own_band() const noexcept {
    return {static_cast<EqBand::Shape>(shape_.get()), hertz_.get(), q_.get(), gain_.get()};
  }

  static std::vector<ChannelEq> equalisers(const Setup& setup) {
    const auto& files = setup.args["file"].files;
    const int channels = setup.in[0].size();
    if (files.size() > 1)
      setup.require_channels(static_cast<int>(files.size()), "file",
                             fmt::format("'file' lists {}", files.size()));
    std::vector<ChannelEq> all(channels);
    try {
      if (files.size() == 1) return read_eq({setup.args.resources(), files[0]}, channels);
      for (int c = 0; c < std::ssize(files); ++c)
        all[c] = read_eq({setup.args.resources(), files[c]}, channels)[c];
    } catch (const UserError& error) {
      setup.args.refuse("file", error.what());
    }
    return all;
  }

  double rate_ = 0;
  int order_ = 0;
  Live shape_;
  Live hertz_;
  Live gain_;
  Live q_;
  std::vector<Correction> corrections_;
  std::vector<Section> sections_;
};

}  // namespace

NodeType filter_type() {
  return {.name = "filter",
          .summary = "A high-pass, low-pass, shelf or peak, or a whole equaliser from a file.",
          .inputs = {{"in", {Domain::time}}},
          .outputs = {{"out", {Domain::time}}},
          .parameters = filter_parameters(),
          .factory = factory_of<Filter>(),
          .terms = {"EQ", "equaliser", "equalizer", "biquad", "IIR", "low cut", "AutoEq", "REW",
                    "headphone correction"}};
}

}  // namespace earfield
