#include "nodes/calibration/fault.h"

#include <array>
#include <cmath>

#include <fmt/core.h>

namespace earfield {

namespace {

bool is_uncorrected(Fault fault, double gain) {
  return (fault == Fault::low || fault == Fault::high) && gain == 1;
}

}  // namespace

std::string label_of(Fault fault) {
  constexpr std::array<const char*, kFaults> kLabels{
      "", "LOW", "HIGH", "INVERTED", "DEAD", "HISSING", "HUMMING", "TIMECODE", "STRAY"};
  return kLabels[static_cast<int>(fault)];
}

std::string alarm_label(Fault fault, int microphone) {
  return fmt::format("{} MIC {}", label_of(fault), microphone);
}

std::string symptom_of(Fault fault, double gain) {
  constexpr std::array<const char*, kFaults> kSymptoms{"is sound",
                                                       "is {:.0f} dB low",
                                                       "is {:.0f} dB high",
                                                       "has its polarity inverted",
                                                       "is dead",
                                                       "hisses",
                                                       "hums or rumbles",
                                                       "seems to carry timecode",
                                                       "does not hear what the others do"};
  if (is_uncorrected(fault, gain)) return fault == Fault::low ? "is too low" : "is too high";
  return fmt::format(fmt::runtime(kSymptoms[static_cast<int>(fault)]),
                     std::abs(20 * std::log10(std::abs(gain))));
}

std::string remedy_for(Fault fault, double gain) {
  if (is_uncorrected(fault, gain)) return "it stays so, since the gains are fixed";
  if (!is_left_out(fault)) return "it is corrected";
  return fmt::format("{} is left out while that lasts", fault == Fault::hum ? "its bass" : "it");
}

std::string onset_text(double seconds) {
  return seconds < kAtStartSeconds ? "" : fmt::format(" from {:.1f} s", seconds);
}

}  // namespace earfield
