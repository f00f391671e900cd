// The synthesis of the parametric renderer: the ears of a tracked head as the receivers of a
// FieldDecoder. Its estimate lacks what the array cannot resolve, and says how much that is.

#include "engine/dsp/strip_array.h"
#include "engine/graph/node.h"
#include "hrtf/hrtf_spectra.h"
#include "nodes/binaural/head_axes.h"
#include "nodes/binaural/hrtf_choice.h"
#include "nodes/field/field_decoder.h"
#include "nodes/field/hermitian_view.h"
#include "nodes/field/parallax.h"

namespace earfield {

namespace {

/// Between two maps, a head that has turned by half a degree or moved by a centimetre gets its own.
constexpr double kWorthNewFilters = 0.009;

Parameters field_ears_parameters() {
  return hrtf_parameters() +
         Parameters{
             {.name = "phase_limit",
              .measure = Measure::frequency,
              .preset = "3kHz",
              .least = 500,
              .most = 96000,
              .help =
                  "From here to twice this, the time differences between the ears are faded out."},
             FieldDecoder::below_parameter()} +
         Parallax::parameters();
}

class FieldEars final : public TimedNode, ReceiverPairs {
 public:
  Timing prepare(Setup& setup) override {
    decoder_.emplace(setup, FieldDecoder::Options{.pairs = 1, .below = setup.args.number("below")});
    const FieldModel& model = decoder_->model();
    const auto set = chosen_hrirs(setup.args, setup.rate);
    head_.emplace(*set, model, setup.args.number("phase_limit"));
    delay_ = common_delay(*set, setup.in[0].framing.window);
    undelayed_ = RowBuffer(4, setup.width(setup.in[0]));
    covariances_ = RowBuffer(strips_of(model), 4 * kStrip);
    missing_ = RowBuffer(4, model.width());
    parallax_.emplace(setup, model);
    for (int q = 0; q < model.grid().size(); ++q) {
      decoder_->for_each_mirror(q, [&](Vec3 direction, float share) {
        if (share == 0) return;
        waves_.push_back({q, direction});
        blends_.push_back({.source = model.slots()[q], .share = share});
      });
    }
    move_head({}, {});

    // A frame is centred half a window back.
    axes_ = HeadAxes(setup, setup.in[0].framing.window / 2);
    setup.out[0].channels = Stream::ears().channels;
    setup.out[1] = setup.in[1];
    setup.out[1].channels.assign(4, {});
    return kInstant;
  }

  void process(const Tick& tick) noexcept override {
    const Rotation orientation = axes_.at(tick);
    const Vec3 offset = parallax_->offset_of(tick.controls.pose);
    const auto has_moved = [&](double radians_or_metres) {
      return 2 * norm((orientation * orientation_.inverse()).v) > radians_or_metres ||
             norm(offset - offset_) > radians_or_metres;
    };
    if (decoder_->has_new_map(tick) || has_moved(kWorthNewFilters)) {
      if (has_moved(1e-4)) move_head(orientation, offset);
      decoder_->design(tick, this);
    }
    decoder_->apply(tick, undelayed_.rows());
    copy(missing_.rows(), tick.out[1]);
    restore_delay(delay_, undelayed_.rows(), tick.out[0]);
  }

 private:
  /// One of the directions that a row of the map stands for.
  struct Wave {
    int row;
    Vec3 direction;
    SphereMesh::Hint hint;
  };

  void move_head(Rotation orientation, Vec3 offset) noexcept {
    orientation_ = orientation;
    offset_ = offset;
    for (const Wave& wave : waves_) head_->foresee(wave.hint);
    const std::array axes{orientation * kFront, orientation * kLeft, orientation * kUp};
    for (std::size_t i = 0; i < waves_.size(); ++i) {
      auto& [row, direction, hint] = waves_[i];
      const auto [from, gain] = parallax_->arrival(row, direction, offset);
      head_->aim({dot(axes[0], from), dot(axes[1], from), dot(axes[2], from)}, gain, hint,
                 blends_[i]);
    }
  }

  void weigh(int strip, int /*pair*/, const float* powers, const float* gains,
             float* sums) noexcept override {
    std::ranges::fill(covariances_.row(strip), 0.0F);
    head_->add(strip, blends_, powers, gains, sums, covariances_[strip]);
  }

  /// What is missing is Cy - W Cyx^H, with Cy = H G^2 P H^H.
  void take_predicted(int strip, int /*pair*/, const StripMatrix& covariance,
                      const float* level) noexcept override {
    const float* cy = covariances_[strip];
    for (const auto& [i, j] : {std::pair{0, 0}, {1, 1}, {0, 1}}) {
      const Rows missing = HermitianView(missing_.rows())(i, j);
      for (int part = 0; part < missing.count; ++part, cy += kStrip)
        strip_at(missing[part] + strip * kStrip) =
            strip_at(level) * (strip_at(cy) - strip_at(covariance(i, j) + part * kStrip));
    }
  }

  std::optional<FieldDecoder> decoder_;
  std::optional<HrtfSpectra> head_;
  HeadAxes axes_;
  std::optional<Parallax> parallax_;
  Rotation orientation_;
  Vec3 offset_;
  std::vector<Wave> waves_;
  /// How the head hears each.
  std::vector<Blend> blends_;
  /// For each strip of bands, Cy at the map's unit power.
  RowBuffer covariances_;
  RowBuffer missing_;
  Floats delay_;
  RowBuffer undelayed_;
};

}  // namespace

NodeType field_ears_type() {
  return {.name = "field-ears",
          .summary = "Renders a mapped sound field for headphones, following the head.",
          .inputs = FieldDecoder::ports(),
          .outputs = {{"out", {Domain::spectrum}, "The left and right ears."},
                      {"missing",
                       {Domain::bands},
                       "The part of the ears' covariance that the microphones cannot predict."}},
          .parameters = field_ears_parameters(),
          .factory = factory_of<FieldEars>(),
          .follows_head = true,
          .terms = {"parametric binaural rendering", "multichannel Wiener filter", "MMSE", "6DoF",
                    "translation", "parallax"}};
}

}  // namespace earfield
