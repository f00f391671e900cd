#include <random>

#include "engine/host/devices/audio_device.h"
#include "tests/support/checks.h"
#include "tests/support/osc_packets.h"
#include "tests/support/signals.h"
#include "tests/support/stage.h"

namespace earfield::test {
namespace {

constexpr const char* kSource = "last: {graph: binaural, in: in}";

Pose pose_after(const TrackerOptions& tracker, const std::vector<Packet>& packets) {
  Stage stage("last: {type: gain, in: in}", {.remote = {.tracker = tracker}});
  for (const Packet& packet : packets) stage.remote.take_osc(packet);
  return stage.remote.status().listeners[0].pose;
}

bool is_turned(const Pose& pose, YawPitchRoll angles) {
  return norm((pose.orientation.inverse() * Rotation::from(angles)).v) < 1e-5;
}

TEST_CASE("each profile's signs become ours") {
  CHECK(is_turned(pose_after({}, {osc("/adm/lis/ypr", {30, 20, 10})}), {30, 20, 10}));
  CHECK(*pose_after({.origin = {1, 1, 1}, .adm_metres = 4}, {osc("/adm/lis/xyz", {0.5, 0.25, 0})})
             .position == Vec3{2, -1, 1});
  CHECK(is_turned(pose_after({{"ypr"}, {"yaw"}}, {osc("/yaw", {30}), osc("/roll", {10})}),
                  {-30, 0, 10}));
  CHECK(is_turned(pose_after({{"ypr"}}, {osc("/quaternion", {1, 0, 0, 1})}), {90, 0, 0}));
  CHECK(is_turned(pose_after({{"iem"}}, {osc("/SceneRotator/quaternions", {1, 0, 0, 1})}),
                  {-90, 0, 0}));
  const Rotation scene =
      Rotation::about(kUp, 30) * Rotation::about(kLeft, 20) * Rotation::about(kFront, 10);
  CHECK(is_turned(pose_after({{"iem"}}, {osc("/SceneRotator/ypr", {30, 20, 10})}),
                  scene.inverse().angles()));

  HeadTracker tracker({});
  const std::array<double, 6> packet{10, 20, 30, 40, 5, 0};
  CHECK(tracker.take_opentrack(std::as_bytes(std::span(packet))) == Reception::taken);
  CHECK(is_turned(tracker.pose(), {-40, 5, 0}));
  CHECK(norm(*tracker.pose().position - Vec3{-0.3, 0.1, 0.2}) < 1e-12);
}

TEST_CASE("after recentring a crooked tracker, a turn is a pure turn") {
  const Packet crooked = osc("/adm/lis/ypr", {100, 15, -8});
  const Packet turned = osc("/adm/lis/ypr", {140, 15, -8});
  CHECK(is_turned(pose_after({}, {crooked, osc("/earfield/recentre", {}), turned}), {40, 0, 0}));
  CHECK(is_turned(pose_after({.recentre_at_start = true}, {crooked, turned}), {40, 0, 0}));
}

TEST_CASE("an ADM object moves its source and sets its gain") {
  const RowBuffer x = click(25600, 24000);
  const RowBuffer expected = run(stock_graph("binaural", {"directions=-90", "gain=0.25x"}), x);
  for (const Packet& move : {osc("/adm/obj/1/aed", {-90, 0, 1}), osc("/adm/obj/1/azim", {270}),
                             osc("/adm/obj/1/xyz", {1, 0, 0})}) {
    Stage stage(kSource, {});
    stage.remote.take_osc(
        bundle({move, osc("/adm/obj/1/gain", {0.25}), osc("/adm/obj/2/mute", {1})}));
    CHECK(error(stage.play(x).row(1).subspan(32), expected.row(1).first(25600 - 32)) < -80);
  }
}

TEST_CASE("a live parameter has an address, and a value out of range changes nothing") {
  Stage stage(kSource, {});
  const Step& trim = *stage.graph.plan().find("last.trim");
  const auto gain_after = [&](const Packet& packet) {
    stage.remote.take_osc(packet);
    return trim.live_value(*trim.live_parameters()[0]);
  };
  CHECK(gain_after(osc("/earfield/last/trim/gain", {-6})) == -6);
  CHECK(gain_after(osc("/earfield/last.trim/gain", {}, "0.1x")) == Near{-20, 1e-9});
  CHECK(gain_after(osc("/earfield/last/trim/gain", {90})) == Near{-20, 1e-9});
  stage.remote.take_osc(osc("/earfield/last/trim/gian", {0}));
  stage.remote.take_osc(osc("/ypr", {0, 0, 0}));
  CHECK(stage.remote.status().refused == 3);
  CHECK(stage.warnings == Has{"takes -120 to 60 dB"});
  CHECK(stage.warnings == Has{"did you mean 'gain'?"});
  CHECK(stage.warnings == Has{"--profile ypr"});
}

TEST_CASE("malformed packets are counted and dropped, and the pose holds") {
  Stage stage(kSource, {});
  const Packet good = osc("/adm/lis/ypr", {30, 0, 0});
  stage.remote.take_osc(good);
  Packet cut = bundle({good});
  cut.resize(cut.size() - 4);
  Packet nested = good;
  for (int depth = 0; depth < 50; ++depth) nested = bundle({nested});
  for (const Packet& bad :
       {Packet{}, Packet(7, std::byte{'/'}), cut, nested, osc("/adm/lis/ypr", {NAN, 0, 0}),
        osc("/adm/lis/ypr", {1, 2}), osc("/adm/lis/ypr", {1, 2, 3}, "x")}) {
    stage.remote.take_osc(bad);
  }
  stage.remote.take_opentrack(Packet(47));
  stage.remote.take_opentrack(Packet(48, std::byte{0xff}));
  CHECK(stage.remote.status().malformed == 9);
  CHECK(is_turned(stage.remote.status().listeners[0].pose, {30, 0, 0}));
}

TEST_CASE("damaged packets never spoil the sound") {
  Stage stage("last: {graph: binaural, in: in, positions: [[1, 0, 0]]}", {});
  const Packet whole =
      bundle({osc("/adm/lis/ypr", {30, 1, 2}), osc("/adm/lis/xyz", {0.3, 1, 0}),
              osc("/adm/obj/1/aed", {1, 2, 0.5}), osc("/earfield/last/trim/gain", {}, "-3dB")});
  std::mt19937 random(3);
  const RowBuffer y = stage.play(noise(1, 128 * 2000), [&](int) {
    Packet packet = whole;
    packet[random() % packet.size()] = static_cast<std::byte>(random());
    stage.remote.take_osc(packet);
  });
  CHECK(all_finite(y));
  CHECK(stage.remote.status().malformed > 100);
}

TEST_CASE("ports are on loopback unless asked otherwise") {
  const Stage usual(kSource, {.remote = {.osc_port = 0, .opentrack_port = 0}});
  CHECK(usual.remote.ports()[0].socket.address() == "127.0.0.1");
  CHECK(usual.remote.ports()[1].socket.address() == "127.0.0.1");
  CHECK(UdpPort("127.0.0.2", 0).address() == "127.0.0.2");
  CHECK(refusal([&] { UdpPort("127.0.0.1", usual.remote.ports()[0].socket.port()); }) ==
        Has{"in use"});
}

TEST_CASE("a device is chosen by name, by part of its name, or as the default") {
  const std::vector<DeviceInfo> devices{{"alsa", "hw:USB Audio,0", 8, 0},
                                        {"alsa", "hw:HDMI,1", 0, 2},
                                        {"alsa", "hw:HDMI,2", 0, 2, {}, 0, false, true}};
  CHECK(choose_device(devices, "usb", DeviceSide::input).inputs == 8);
  CHECK(choose_device(devices, "", DeviceSide::output).name == "hw:HDMI,2");
  CHECK(refusal([&] { choose_device(devices, "hdmi", DeviceSide::output); }) ==
        Has{"give more of the name"});
  CHECK(refusal([&] { choose_device(devices, "usb", DeviceSide::output); }) ==
        Has{"no sound output is called 'usb'"});
}

}  // namespace
}  // namespace earfield::test
