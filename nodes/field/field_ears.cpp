// The synthesis of the parametric renderer: the ears of a tracked head as the receivers of a
// FieldDecoder. Its estimate lacks what the array cannot resolve, and says how much that is.

#include "engine/dsp/row_algebra.h"
#include "engine/graph/node.h"
#include "hrtf/hrtf_spectra.h"
#include "nodes/binaural/head_axes.h"
#include "nodes/binaural/hrtf_choice.h"
#include "nodes/field/field_decoder.h"
#include "nodes/field/parallax.h"

namespace earfield {

namespace {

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

class FieldEars final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    decoder_.emplace(setup,
                     FieldDecoder::Options{.outputs = 2, .below = setup.args.number("below")});
    const FieldModel& model = decoder_->model();
    const auto set = chosen_hrirs(setup.args, setup.rate);
    head_.emplace(*set, model, setup.args.number("phase_limit"));
    delay_ = common_delay(*set, setup.in[0].framing.window);
    undelayed_ = RowBuffer(4, setup.width(setup.in[0]));
    covariances_ = RowBuffer(4 * model.grid().size(), model.width());
    ears_ = RowBuffer(4, model.width());
    correlation_.emplace(model.width());
    weight_.resize(model.width());
    parallax_.emplace(setup, model);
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
    if (norm((orientation * orientation_.inverse()).v) > 1e-4 || norm(offset - offset_) > 1e-4)
      move_head(orientation, offset);
    decoder_->process(tick, undelayed_.rows());
    tick.out[0].clear();
    for (int ear = 0; ear < 2; ++ear)
      kernels().complex_dot_add(undelayed_.rows().re(ear), delay_.data(), 1, tick.out[0].re(ear),
                                undelayed_.width());

    // What is missing is Cy - W Cyx^H, with Cy = H G^2 P H^H.
    const Rows missing = tick.out[1];
    const ConstRows map = decoder_->wanted_power(tick);
    missing.clear();
    kernels().weighted_blocks_add(covariances_[0], map.data, map.count, 4, missing.data, map.width);
    decoder_->subtract_predicted(HermitianView(missing));
  }

 private:
  void move_head(Rotation orientation, Vec3 offset) {
    orientation_ = orientation;
    offset_ = offset;
    covariances_.rows().clear();
    for (int q = 0; q < covariances_.count() / 4; ++q) {
      for (int ear = 0; ear < 2; ++ear) decoder_->response(ear, q).clear();
      decoder_->for_each_mirror(q, [&](Vec3 direction, float share) {
        ears_.rows().clear();
        const Parallax::Arrival arrival = parallax_->arrival(q, direction, offset);
        head_->add(orientation.inverse() * arrival.direction, arrival.gain, ears_.rows());
        for (int ear = 0; ear < 2; ++ear)
          add_scaled(complex_row(ears_.rows(), ear), share, decoder_->response(ear, q));
        add_covariance(share, HermitianView(covariances_.rows().slice(4 * q, 4)));
      });
    }
  }

  /// cy += share h h^H, for the pair of responses h in `ears_`.
  void add_covariance(float share, HermitianView cy) {
    const ConstRows left = complex_row(ears_.rows(), 0);
    std::ranges::fill(weight_, share);
    correlation_->clear();
    correlation_->add(left, complex_row(ears_.rows(), 1), weight_.data());
    add_scaled(correlation_->cross(), 1, cy(0, 1));
    add_scaled(correlation_->power_of_second(), 1, cy(1, 1));
    kernels().power(left.data, 0, weight_.data(), left.width);
    add_scaled(weight_.data(), share, cy(0, 0).data, left.width);
  }

  std::optional<FieldDecoder> decoder_;
  std::optional<HrtfSpectra> head_;
  HeadAxes axes_;
  std::optional<Parallax> parallax_;
  Rotation orientation_;
  Vec3 offset_;
  /// The ears' packed covariance for each row of the map.
  RowBuffer covariances_;
  Floats delay_;
  RowBuffer undelayed_;
  RowBuffer ears_;
  std::optional<Correlation> correlation_;
  Floats weight_;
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
