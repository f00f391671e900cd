#pragma once

#include <cstdint>
#include <string>

namespace earfield {

/// What can be wrong with one microphone. The first three are corrected. For the rest it is left
/// out, or under hum its bass is.
enum class Fault : std::uint8_t { none, low, high, inverted, dead, hiss, hum, timecode, stray };
constexpr int kFaults = 9;

/// A fault may take this long to show.
constexpr float kAtStartSeconds = 1;

constexpr bool is_left_out(Fault fault) { return fault >= Fault::dead; }

/// "DEAD", as in a rig's alarms and in `inspect`.
std::string label_of(Fault fault);
/// "DEAD MIC 4"
std::string alarm_label(Fault fault, int microphone);
/// "is 6 dB low"; `gain` is the correction.
std::string symptom_of(Fault fault, double gain);
/// "it is corrected"
std::string remedy_for(Fault fault, double gain);
/// " from 12.5 s", or nothing for a fault that was there from the start.
std::string onset_text(double seconds);

}  // namespace earfield
