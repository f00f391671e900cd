#include "engine/host/devices/device_choice.h"

#include "tests/support/checks.h"

namespace earfield::test::device_choice_test {
namespace {

constexpr DeviceSide kIn = DeviceSide::input;

std::vector<DeviceInfo> desktop_devices() {
  std::vector<DeviceInfo> devices{
      {.name = "HDMI 1"},
      {.name = "HDMI 2"},
      {.name = "Headphones", .id = "alsa_output.pci", .is_default = true},
      {.name = "UMA-8 Stereo", .id = "uma"},
      {.name = "Loopback", .id = "null"},
      {.side = kIn,
       .name = "Monitor of Headphones",
       .monitor_of = "alsa_output.pci",
       .on_card = true},
      {.side = kIn, .name = "Monitor of UMA-8 Stereo", .monitor_of = "uma", .on_card = true},
      {.side = kIn, .name = "Monitor of Loopback", .monitor_of = "null"},
      {.side = kIn, .name = "Webcam", .is_default = true},
      {.side = kIn, .name = "UMA-8 Surround"}};
  for (DeviceInfo& device : devices) device.channels = 2;
  devices.push_back({.name = "Held by a server"});
  return devices;
}

/// "input > output", or why not.
std::string chosen(const DeviceWish& wish,
                   const std::vector<DeviceInfo>& devices = desktop_devices()) {
  try {
    const DeviceChoice choice = choose_devices(devices, wish);
    return (choice.input ? choice.input->name : "") + " > " + choice.output.name;
  } catch (const DeviceAbsent& absent) {
    return fmt::format("absent: {}", absent.what());
  } catch (const UserError& error) {
    return fmt::format("refused: {}", error.what());
  }
}

TEST_CASE("a device is chosen by name, by id, by part of its name, or as the default") {
  CHECK(chosen({}) == "Webcam > Headphones");
  CHECK(chosen({.output = "uma"}) == "UMA-8 Surround > UMA-8 Stereo");
  CHECK(chosen({.output = "alsa_output.pci", .input = "uma"}) == "UMA-8 Surround > Headphones");
  CHECK(chosen({.output = "HDMI 2", .needs_input = false}) == " > HDMI 2");
  CHECK(chosen({.output = "hdmi"}) == Has{"refused: 'hdmi' could be HDMI 1 or HDMI 2"});
  CHECK(chosen({.output = "held"}) == Has{"absent: the output 'Held by a server' is in use"});
  CHECK(chosen({.output = "webcam"}) == Has{"absent: no sound output is called 'webcam'"});
}

TEST_CASE("a monitor is an input only when it is named") {
  CHECK(chosen({.output = "Headphones"}) == Has{"--input-device: Webcam or UMA-8 Surround"});
  CHECK(chosen({.output = "Headphones", .picks_inputs = true}) == Has{"has no microphones"});
  CHECK(chosen({.input = "monitor of head"}) == "Monitor of Headphones > Headphones");
  CHECK(chosen({.input = "Loopback"}) == "Monitor of Loopback > Headphones");

  CHECK(chosen({.input = "Loopback", .wait = true}) == Has{"absent: no sound input"});

  auto devices = desktop_devices();
  std::erase_if(devices, [](const DeviceInfo& device) {
    return device.side == kIn && device.monitor_of.empty();
  });
  CHECK(chosen({}, devices) == Has{"absent: there is no default sound input"});
  CHECK(chosen({.input = "UMA-8"}, devices) == Has{"absent: no sound input is called 'UMA-8'"});
  CHECK(chosen({.output = "Loopback"}, devices) == Has{"has no microphones"});
  CHECK(chosen({.output = "Loopback", .picks_inputs = true}, devices) ==
        "Monitor of Loopback > Loopback");
}

TEST_CASE("a device is found again under a new id, but another of its model never stands in") {
  const auto array = [](const char* id) {
    return DeviceInfo{.side = kIn, .id = id, .model = "UMA-8", .channels = 8};
  };
  Wiring wiring{array("first"), {6}};
  CHECK(wiring.find_again({array("first")}));
  CHECK_FALSE(wiring.find_again({array("second")}));
  CHECK_FALSE(wiring.find_again({array("second")}));
  CHECK(wiring.find_again({array("second"), array("first.2")}));
  CHECK(wiring.device.id == "first.2");
  CHECK_FALSE(wiring.find_again({}));
  CHECK_FALSE(wiring.find_again({array("second")}));
  DeviceInfo stereo = array("first.2");
  stereo.channels = 2;
  CHECK(refusal([&] { wiring.find_again({stereo}); }) == Has{"needs input 7"});
}

}  // namespace
}  // namespace earfield::test::device_choice_test
