#include "engine/host/show/state_sender.h"

namespace earfield {
namespace {

constexpr std::chrono::seconds kRefreshInterval{5};

/// An object's fields go by ADM-OSC's addresses and units.
OscMessage message_of(const Desk::Reading& reading, double adm_metres) {
  const Control& control = reading.control;
  const double value = reading.value;
  if (!control.step) {
    const std::array<std::pair<const char*, double>, 5> fields{
        {{"azim", std::remainder(value, 360)},
         {"elev", value},
         {"dist", value / adm_metres},
         {"gain", value > kSilentObjectDecibels ? amplitude_of(value) : 0},
         {"mute", value}}};
    const auto [field, number] = fields[static_cast<int>(control.field)];
    return {fmt::format("/adm/obj/{}/{}", control.object + 1, field), {number}};
  }
  OscMessage message{"/earfield/" + control.name};
  std::ranges::replace(message.address, '.', '/');
  if (control.parameter->form == Form::choice) {
    message.texts = {control.write(value)};
  } else {
    message.numbers = {value};
  }
  return message;
}

std::vector<double> levels_of(const ChannelMeters& meters) {
  std::vector<double> levels(meters.size());
  for (int c = 0; c < meters.size(); ++c) levels[c] = std::round(meters.decibels(c));
  return levels;
}

}  // namespace

StateSender::StateSender(Show& show, const RemoteOptions::Receiver& receiver)
    : show_(show), sender_(receiver.host, receiver.port) {
  show.rig().remote().refuse_own_port(sender_, receiver.port, "state");
}

std::vector<OscMessage> StateSender::state(const Names& alarms) const {
  Rig& rig = show_.rig();
  const auto flag = [](bool on) { return std::vector{on ? 1.0 : 0.0}; };
  const std::vector<Cue>& cues = show_.cues().list().cues;
  const auto cue = std::ranges::find(cues, show_.cue(), &Cue::number);
  std::vector<OscMessage> all{{"/earfield/mute", flag(rig.graph().player().muted())},
                              {"/earfield/record", flag(!rig.takes().name().empty())},
                              {"/earfield/cue", {static_cast<double>(show_.cue())}},
                              {"/earfield/cue-name", {}, {cue == cues.end() ? "" : cue->name}},
                              {"/earfield/alarms", {}, {joined(alarms, ", ")}},
                              {"/earfield/inputs", levels_of(rig.input_meters())},
                              {"/earfield/outputs", levels_of(rig.output_meters())}};
  if (const PlayedFile* file = rig.played_file()) {
    all.insert(all.end(), {{"/earfield/play", flag(file->playing())},
                           {"/earfield/loop", flag(file->looping())},
                           {"/earfield/position", {rig.play_seconds()}},
                           {"/earfield/length", {file->length()}}});
  }
  for (const Desk::Reading& reading : rig.desk().readings())
    all.push_back(message_of(reading, rig.remote().adm_metres(reading.control.object)));
  return all;
}

void StateSender::send(const Names& alarms) {
  const auto now = std::chrono::steady_clock::now();
  if (show_.take_state_request() || now >= next_refresh_) {
    sent_.clear();
    next_refresh_ = now + kRefreshInterval;
  }
  for (const OscMessage& message : state(alarms)) {
    const std::vector<std::byte> packet = encode_osc(message);
    if (std::exchange(sent_[message.address], packet) != packet) sender_.send(packet);
  }
}

}  // namespace earfield
