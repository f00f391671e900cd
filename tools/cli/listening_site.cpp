#include "tools/cli/listening_site.h"

#include <nlohmann/json.hpp>

#include "engine/io/byte_source.h"

namespace earfield {
namespace {

WebServer::Route listening_route(const std::string& name, const std::string& media_type,
                                 const std::function<std::string(const nlohmann::json&)>& answer) {
  return {WebServer::Route::Method::post, "/api/" + name, media_type, [=](const std::string& body) {
            try {
              return answer(nlohmann::json::parse(body));
            } catch (const nlohmann::json::exception& error) {
              fail("{}", error.what());
            }
          }};
}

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
          {listening_route("start", "application/json", start),
           listening_route("resume", "application/json", resume),
           listening_route("answer", "application/json", answer),
           listening_route("stimulus", "application/octet-stream", stimulus)}};
}

}  // namespace earfield
