#include <arpa/inet.h>
#include <unistd.h>

#include "tests/support/checks.h"
#include "tests/support/osc_packets.h"
#include "tests/support/signals.h"
#include "tests/support/stage.h"

namespace earfield::test::adm_objects_test {
namespace {

/// One metre to the left and half a metre ahead; and straight behind.
constexpr const char* kTwoSources =
    "last: {graph: binaural, in: in, positions: [[0.5, 1, 0], [-1, 0, 0]]}";

/// The numbers of all the answers, to three places.
std::vector<double> asked(Stage& stage, const std::string& address) {
  std::vector<double> numbers;
  for (const OscMessage& answer : stage.remote.take_osc(osc(address, {}))) {
    for (const double number : answer.numbers) numbers.push_back(std::round(1000 * number) / 1000);
  }
  return numbers;
}

using Numbers = std::vector<double>;

TEST_CASE("an ADM object moves its source and sets its gain") {
  const RowBuffer x = click(25600, 24000);
  const RowBuffer expected = run(stock_graph("binaural", {"directions=-90", "gain=0.25x"}), x);
  for (const Packet& move : {osc("/adm/obj/1/aed", {-90, 0, 1}), osc("/adm/obj/1/azim", {270}),
                             osc("/adm/obj/1/xyz", {1, 0, 0})}) {
    Stage stage("last: {graph: binaural, in: in}", {});
    stage.remote.take_osc(
        bundle({move, osc("/adm/obj/1/gain", {0.25}), osc("/adm/obj/2/mute", {1})}));
    CHECK(error(stage.play(x).row(1).subspan(32), expected.row(1).first(25600 - 32)) < -80);
  }
}

TEST_CASE("one ADM coordinate leaves the others as the graph or an earlier message has them") {
  Stage stage(kTwoSources, {.channels = 2});
  CHECK(asked(stage, "/adm/obj/1/xyz") == Numbers{-1, 0.5, 0});
  stage.remote.take_osc(osc("/adm/obj/1/z", {0.25}));
  CHECK(asked(stage, "/adm/obj/1/xyz") == Numbers{-1, 0.5, 0.25});
  stage.remote.take_osc(bundle({osc("/adm/obj/2/azim", {-90}), osc("/adm/obj/2/y", {1})}));
  CHECK(asked(stage, "/adm/obj/2/aed") == Numbers{-45, 0, 1.414});

  const RowBuffer x = click(25600, 24000);
  Stage left("last: {graph: binaural, in: in, directions: 90}", {});
  left.remote.take_osc(osc("/adm/obj/1/z", {1}));
  const RowBuffer raised = run(stock_graph("binaural", {"directions=[[90, 45]]"}), x);
  CHECK(error(left.play(x).row(1).subspan(32), raised.row(1).first(25600 - 32)) < -80);
}

TEST_CASE("a tracked talker cannot be steered, and is reported where it is") {
  Stage stage("last: {graph: talkers, in: in, array: pair, sources: 2}", {.channels = 2});
  const Numbers before = asked(stage, "/adm/obj/1/aed");
  stage.remote.take_osc(bundle({osc("/adm/obj/1/azim", {33}), osc("/adm/obj/*/azim", {44})}));
  CHECK(asked(stage, "/adm/obj/1/aed") == before);
  CHECK(stage.warnings == Has{"/adm/obj/1/azim: that object is a tracked talker"});
  CHECK(stage.remote.status().refused == 1);
}

TEST_CASE("a source on a path is asked where it is now") {
  Stage stage(
      "put: {type: place, in: in, paths: [[[0, 0, 0], [1, 90, 0]]]}, last: {type: hrtf, in: put}",
      {});
  stage.play(RowBuffer(1, 24064));
  CHECK(asked(stage, "/adm/obj/1/azim").at(0) == Near{45, 0.5});
}

TEST_CASE("dmax is the metres in one of an object's units") {
  const RowBuffer x = click(25600, 24000);
  const RowBuffer expected =
      Stage("last: {graph: binaural, in: in, positions: [[0, 2, 0]]}", {}).play(x);
  const Packet half_left = osc("/adm/obj/1/aed", {90, 0, 0.5});
  for (const Packet& packet : {bundle({osc("/adm/obj/1/dmax", {4}), half_left}),
                               bundle({half_left, osc("/adm/obj/1/dMax", {4})})}) {
    Stage stage("last: {graph: binaural, in: in, positions: [[1, 0, 0]]}", {});
    stage.remote.take_osc(packet);
    CHECK(error(stage.play(x), expected) < -60);
    CHECK(asked(stage, "/adm/obj/1/{dist,dmax}") == Numbers{0.5, 4});
  }
}

TEST_CASE("wildcards set many objects, and ask those that the graph has") {
  Stage stage(kTwoSources, {.channels = 2});
  stage.remote.take_osc(osc("/adm/obj/*/gain", {0.5}));
  CHECK(asked(stage, "/adm/obj/*/gain") == Numbers{0.5, 0.5});
  stage.remote.take_osc(bundle({osc("/adm/obj/[2-4]/gain", {2}), osc("/adm/obj/{1,12}/mute", {1}),
                                osc("/adm/obj/1?/x", {1})}));
  CHECK(asked(stage, "/adm/obj/?/{gain,mute}") == Numbers{0.5, 1, 2, 0});
  CHECK(asked(stage, "/adm/obj/12/{mute,x}") == Numbers{1, 1});
  CHECK(stage.remote.status().refused + stage.remote.status().malformed == 0);
  CHECK(stage.remote.take_osc(bundle(std::vector(1000, osc("/adm/obj/*/*", {})))).size() == 256);
  CHECK(asked(stage, "/adm/obj/[/gain").empty());
}

TEST_CASE("patterns match as OSC has them, without backtracking") {
  for (const char* pattern : {"12", "*", "1*2*", "??", "[0-1][!3-9]", "{7,1,}{2,12}", "[-1]2"})
    CHECK(osc_matches(pattern, "12"));
  for (const char* pattern : {"", "1", "123", "?", "[2-9]*", "{1,2}", "1[", "{12", "[]2", "*3"})
    CHECK_FALSE(osc_matches(pattern, "12"));
  std::string endless;
  for (int i = 0; i < 40; ++i) endless += "*{,,,,,,,}";
  CHECK_FALSE(osc_matches(endless + "x", "128"));
}

TEST_CASE("a query is answered over UDP, on the sender's host") {
  UdpPort controller("127.0.0.1", 0);
  Stage stage(kTwoSources, {.channels = 2});
  const RemoteControl remote({.listeners = {{.osc_port = 0, .tracker = {.adm_metres = 2}}},
                              .reply_port = controller.port()},
                             stage.graph.desk(), ignore_warning);
  const Packet packet = bundle({osc("/adm/lis/ypr", {30, 0, 0}), osc("/adm/lis/xyz", {0.5, 0, 0}),
                                osc("/adm/obj/2/name", {}, "cello"), osc("/adm/lis/*", {}),
                                osc("/adm/obj/2/name", {})});
  const sockaddr_in rig{AF_INET, htons(remote.ports()[0].socket.port()), {htonl(INADDR_LOOPBACK)}};
  const int sender = socket(AF_INET, SOCK_DGRAM, 0);
  sendto(sender, packet.data(), packet.size(), 0, reinterpret_cast<const sockaddr*>(&rig),
         sizeof rig);
  close(sender);
  const auto next = [&] {
    UdpPort::wait({&controller}, 10000);
    return decode_osc(controller.receive().value_or(std::span<const std::byte>()))
        .value_or(std::vector<OscMessage>())
        .at(0);
  };
  CHECK(next().numbers.at(0) == Near{30, 1e-4});
  CHECK(next().numbers == Numbers{0.5, 0, 0});
  const OscMessage name = next();
  CHECK(name.address == "/adm/obj/2/name");
  CHECK(name.texts == Names{"cello"});
}

}  // namespace
}  // namespace earfield::test::adm_objects_test
