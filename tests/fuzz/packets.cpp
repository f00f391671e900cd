// Any bytes as a packet from a tracker or a controller. The pose must stay finite.

#include <cstdint>

#include "engine/host/live/adm_objects.h"
#include "engine/text/user_error.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace earfield;
  const auto packet = std::as_bytes(std::span(bytes, size));
  HeadTracker tracker({.profiles = {"iem", "ypr"}, .recentre_at_start = size % 8 == 0});
  AdmObjects objects([] { return std::vector<Scenery::Object>{{1, [] { return Place(); }}}; }, 1);
  tracker.take_opentrack(packet);
  for (const OscMessage& message : decode_osc(packet).value_or(std::vector<OscMessage>())) {
    try {
      if (tracker.take(message) == Reception::unknown) objects.take(message);
      objects.answer(message.address);
    } catch (const UserError&) {
      // A refusal is a right answer.
    }
  }
  const Pose pose = tracker.pose();
  if (!std::isfinite(pose.orientation.length() + norm(pose.position.value_or(Vec3{}))))
    std::abort();
  return 0;
}
