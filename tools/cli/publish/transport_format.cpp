#include "tools/cli/publish/transport_format.h"

#include <nlohmann/json.hpp>

#include "engine/graph/channel_labels.h"
#include "engine/io/opus_packer.h"
#include "engine/space/directions.h"
#include "hrtf/hrir_bank.h"
#include "hrtf/tabulate.h"
#include "nodes/binaural/hrtf_choice.h"
#include "nodes/field/ambix_decoder.h"

namespace earfield {
namespace {

/// The order of a stream that is AmbiX and nothing else.
std::optional<int> ambix_order_of(const Stream& stream) {
  if (stream.labels() != Stream{.channels = ambix_channels(stream.size())}.labels()) return {};
  const int order = static_cast<int>(std::lround(std::sqrt(stream.size()))) - 1;
  if ((order + 1) * (order + 1) != stream.size()) return {};
  return order;
}

std::string packed_hrirs(const Arguments& args, HrirUse use, bool normalise) {
  const auto bank = chosen_hrirs<HrirBank>(args, OpusPacker::kRate);
  if (!bank->free_field())
    args.refuse("hrtf", "a browser needs the responses of a free field, and these are a room's");
  const auto set = bank->set_for(kFront);
  HrirTable table = table_of(*set, use);
  if (normalise) {
    for (float& sample : table.responses.rows())
      sample /= static_cast<float>(std::max(set->frontal_gain(), 1e-6));
  }
  return table.pack();
}

}  // namespace

TransportFormat::TransportFormat(const TransportGraph& graph, const Plan& plan)
    : channels(plan.outputs[0]->stream().size()),
      panned(graph.panned),
      speed_of_sound(plan.environment.speed_of_sound) {
  const Stream& stream = plan.outputs[0]->stream();
  if (const auto order = ambix_order_of(stream)) {
    if (*order > kHighestAmbixOrder)
      fail("a browser plays AmbiX up to order {}, not {}", kHighestAmbixOrder, *order);
    const std::vector<Vec3> loudspeakers = sphere_directions(std::max(20, 2 * channels));
    decoder = ambix_decoder(*order, loudspeakers);
    for (const Vec3 direction : loudspeakers) places.push_back({Place::Kind::direction, direction});
    panned = true;
  } else if (stream.has_places()) {
    for (const Channel& channel : stream.channels)
      places.push_back(is_lfe(channel.label) ? kWithTheHead : channel.place);
  } else {
    fail(
        "a browser plays sources, regions or AmbiX, and this graph gives {}; try "
        "'array-binaural' for microphones, or 'binaural' for sources",
        describe_channels(stream));
  }
  may_move = (stream.mount && stream.mount->wearer) ||
             std::ranges::any_of(stream.channels,
                                 [](const Channel& each) { return each.track != nullptr; });
  if (channels > kMostChannels)
    fail("a browser plays {} channels at most, not {}; send them as AmbiX, with --ambix 3",
         kMostChannels, channels);

  const GraphNode& renderer = graph.renderer;
  const Arguments args(renderer.type->parameters, renderer.arguments,
                       fmt::format("node '{}'", renderer.name),
                       {graph.analysis.catalogue.stock, OpusPacker::kRate});
  const bool convolves = renderer.type->name == "hrtf";
  hrirs = packed_hrirs(args, panned ? HrirUse::loudspeakers : HrirUse::sources,
                       convolves && args.flag("normalise"));
  if (!convolves) return;
  seat = args.has("seat") ? args.vector("seat") : stream.seat.value_or(Vec3{});
  nearest = args.number("nearest");
  distance_delay = args.flag("distance_delay");
}

std::string TransportFormat::json(const nlohmann::ordered_json& more) const {
  nlohmann::ordered_json field{{"earfield", 1},
                               {"channels", channels},
                               {"panned", panned},
                               {"seat", {seat.x, seat.y, seat.z}},
                               {"speed_of_sound", speed_of_sound},
                               {"nearest", nearest},
                               {"distance_delay", distance_delay}};
  field.update(more);
  for (const Place& place : places) {
    const auto [x, y, z] = place.vector;
    field["places"].push_back({x, y, z, place.is_position() ? 1 : 0});
  }
  field["decoder"] = std::vector(decoder.rows().begin(), decoder.rows().end());
  return field.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace earfield
