// The angular regions of Niwa et al. 2018 as the receivers of a FieldDecoder: each hears the
// directions that are nearest to its centre, so the regions sum to the sound at the array.

#include "engine/graph/node.h"
#include "nodes/beamformer/region_choice.h"
#include "nodes/field/field_decoder.h"

namespace earfield {
namespace {

class FieldRegions final : public TimedNode {
 public:
  Timing prepare(Setup& setup) override {
    const std::vector<Vec3> centres = region_centres(setup.args);
    const int count = static_cast<int>(centres.size());
    decoder_.emplace(setup,
                     FieldDecoder::Options{.outputs = count, .below = setup.args.number("below")});
    std::vector<bool> heard(count);
    for (int q = 0; q < decoder_->model().grid().size(); ++q) {
      decoder_->for_each_mirror(q, [&](Vec3 direction, float share) {
        const std::vector<int> nearest = nearest_regions(centres, direction);
        for (const int region : nearest) {
          decoder_->response(region, q) += share / static_cast<float>(nearest.size());
          heard[region] = heard[region] || share > 0;
        }
      });
    }
    if (const auto silent = std::ranges::count(heard, false); silent > 0)
      setup.warn(setup.args.locate(
          "regions", fmt::format("{} would hold none of the map's directions, and stay silent; "
                                 "those are 5 degrees apart on the horizon, and more off it",
                                 counted(silent, "region"))));
    setup.out[0].channels.clear();
    for (const Vec3 centre : centres)
      setup.out[0].channels.push_back(Channel::source({Place::Kind::direction, centre}));
    return kInstant;
  }

  void process(const Tick& tick) noexcept override { decoder_->process(tick, tick.out[0]); }

 private:
  /// More than one on a border.
  static std::vector<int> nearest_regions(const std::vector<Vec3>& centres, Vec3 direction) {
    const auto cosine = [&](Vec3 centre) { return dot(centre, direction); };
    const double greatest = cosine(std::ranges::max(centres, {}, cosine));
    std::vector<int> nearest;
    for (int region = 0; region < std::ssize(centres); ++region) {
      if (cosine(centres[region]) > greatest - 1e-9) nearest.push_back(region);
    }
    return nearest;
  }

  std::optional<FieldDecoder> decoder_;
};

}  // namespace

NodeType field_regions_type() {
  return {.name = "field-regions",
          .summary = "Separates a mapped sound field into angular regions.",
          .inputs = FieldDecoder::ports(),
          .outputs = {{"out", {Domain::spectrum}, "A source for each region."}},
          .parameters = region_parameters() + Parameters{FieldDecoder::below_parameter()},
          .factory = factory_of<FieldRegions>(),
          .terms = {"sectors", "spatial filter", "multichannel Wiener filter", "separation"}};
}

}  // namespace earfield
