#include "engine/host/show/midi_control.h"

#include "engine/host/show/fader_law.h"

namespace earfield {
namespace {

enum MidiStatus { note_on = 0x90, control_change = 0xB0, program_change = 0xC0, bend = 0xE0 };

/// Within a step and a half of a 7-bit controller, a knob has reached its value.
constexpr double kReach = 1.5 / 127;
/// A knob that rests and then leaps was moved unheard, as on another page of its controller.
constexpr double kLeap = 0.25;
constexpr std::chrono::seconds kRest{1};

}  // namespace

void MidiControl::bind(const std::vector<MidiBinding>& bindings) {
  const std::lock_guard lock(mutex_);
  std::vector<Grip> grips;
  for (const MidiBinding& binding : bindings) {
    const auto known = std::ranges::find(grips_, binding, &Grip::binding);
    grips.push_back(known == grips_.end() ? Grip{binding} : *known);
  }
  grips_ = std::move(grips);
}

void MidiControl::learn(const std::string& control) {
  const std::lock_guard lock(mutex_);
  learning_ = control;
}

void MidiControl::take(std::span<const unsigned char> message) {
  if (message.size() < 2 || message[1] > 127) return;
  const int status = message[0] & 0xF0;
  const int channel = (message[0] & 0x0F) + 1;
  const std::lock_guard lock(mutex_);
  if (status == program_change) {
    heard_ = fmt::format("program {}", message[1] + 1);
    return host_.recall(message[1] + 1);
  }
  if (message.size() < 3 || message[2] > 127) return;
  using enum MidiKnob::Kind;
  if (status == control_change) move({controller, channel, message[1]}, message[2] / 127.0);
  if (status == bend) move({pitch_bend, channel}, (message[1] + 128 * message[2]) / 16383.0);
  // A velocity of 0 is a note's end.
  if (status == note_on && message[2] > 0) move({note, channel, message[1]}, 1);
}

void MidiControl::move(const MidiKnob& knob, double position) {
  const bool is_key = knob.kind == MidiKnob::Kind::note;
  heard_ = knob.label();
  if (!learning_.empty()) {
    // A touch-sensitive fader sends a note before it moves.
    const auto reading = desk_.reading(learning_);
    if (is_key && reading && reading->control.parameter->form != Form::flag) return;
    host_.learnt({knob, std::exchange(learning_, {})});
    if (!is_key && position == 1) held_ = knob;
    return;
  }
  // The release of the button that was learnt is no command.
  if (held_ == knob && std::exchange(held_, std::nullopt) && position == 0) return;
  const bool on = position >= 0.5;
  for (Grip& grip : grips_) {
    if (grip.binding.knob != knob) continue;
    const std::string& name = grip.binding.control;
    const auto reading = desk_.reading(name);
    if (reading && reading->control.parameter->form != Form::flag) {
      if (!is_key) turn(grip, *reading, position);
      continue;
    }
    // A knob that serves as a switch acts as it passes its middle.
    const auto before = std::exchange(grip.position, position);
    const auto is_end = [](double place) { return place == 0 || place == 1; };
    const bool is_button = is_end(position) && is_end(before.value_or(0));
    if (!is_button && (!before || (*before >= 0.5) == on)) continue;
    if (!host_.press(name, is_key ? std::nullopt : std::optional(on)))
      desk_.set({{name, (is_key && reading ? reading->value == 0 : on) ? "true" : "false"}});
  }
}

void MidiControl::turn(Grip& grip, const Desk::Reading& reading, double position) {
  const FaderLaw law(reading.control, reading.own);
  const Clock::time_point now = Clock::now();
  if (now - std::exchange(grip.moved, now) > kRest &&
      std::abs(position - grip.position.value_or(position)) > kLeap)
    grip.position = grip.given = std::nullopt;
  const double here = law.position_of(reading.value);
  const double before = std::exchange(grip.position, position).value_or(position);
  const bool reached = std::abs(position - here) <= kReach ||
                       (before - here) * (position - here) < 0 ||
                       law.value_at(position) == reading.value;
  if (!reached && grip.given != reading.value) return grip.given.reset();
  desk_.set({{grip.binding.control, reading.control.write(law.value_at(position))}});
  if (const auto set = desk_.reading(grip.binding.control)) grip.given = set->value;
}

MidiControl::Status MidiControl::status() const {
  const std::lock_guard lock(mutex_);
  Status status{{}, learning_, heard_};
  for (const Grip& grip : grips_) {
    const auto reading = desk_.reading(grip.binding.control);
    const bool waits =
        reading && reading->control.parameter->form != Form::flag && grip.given != reading->value;
    status.knobs.push_back({grip.binding, waits ? grip.position : std::nullopt});
  }
  return status;
}

}  // namespace earfield
