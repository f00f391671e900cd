#include "tools/cli/listening_site.h"

#include "engine/io/byte_source.h"
#include "tools/server/json_route.h"

namespace earfield {
namespace {

/// One row after the other.
std::string float_bytes(ConstRows rows) {
  std::string bytes;
  for (const float sample : rows)
    bytes += little_endian_bytes(std::bit_cast<std::uint32_t>(sample), sizeof(float));
  return bytes;
}

}  // namespace

WebServer::Site listening_site(ListeningTest& test) {
  using Request = const nlohmann::json&;
  const auto turn_of = [&test](const std::string& session) {
    const ListeningTest::Turn turn = test.turn(session);
    return nlohmann::json{
        {"session", session},
        {"method", test.method() == ListeningTest::Method::abx ? "abx" : "mushra"},
        {"trial", turn.number},
        {"trials", turn.trials},
        {"stimuli", turn.stimuli},
        {"rate", turn.rate}}
        .dump();
  };
  const auto start = [&test, turn_of](Request body) {
    return turn_of(test.start(body.at("listener")));
  };
  const auto resume = [turn_of](Request body) { return turn_of(body.at("session")); };
  const auto answer = [&test, turn_of](Request body) {
    test.answer(body.at("session"), body.at("trial"), body.at("answers"));
    return turn_of(body.at("session"));
  };
  const auto stimulus = [&test](Request body) {
    return float_bytes(
        test.sound(body.at("session"), body.at("trial"), body.at("stimulus")).rows());
  };
  return {"test",
          pages_at_root("listening", {"shared"}),
          {json_route("/api/start", "application/json", start),
           json_route("/api/resume", "application/json", resume),
           json_route("/api/answer", "application/json", answer),
           json_route("/api/stimulus", "application/octet-stream", stimulus)}};
}

}  // namespace earfield
