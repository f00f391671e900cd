#pragma once

#include <complex>
#include <span>
#include <vector>

#include "engine/dsp/rows.h"
#include "engine/space/mic_array.h"

namespace earfield::test {

using Samples = std::span<const float>;

/// Independent white noise in each channel, with a deviation of 0.1.
RowBuffer noise(int channels, int frames, unsigned seed = 1);
/// A sine of amplitude 1 that starts `delay_seconds` late.
RowBuffer tone(double hertz, double rate, int frames, double delay_seconds = 0);
RowBuffer click(int frames, int at);
/// The channels of all `parts`, in turn.
RowBuffer stack(const std::vector<RowBuffer>& parts);
RowBuffer sum(const RowBuffer& a, const RowBuffer& b, double b_gain = 1);

std::vector<Microphone> circle_of(int count, double radius);
/// A tone from afar at each microphone, from its closed form.
RowBuffer plane_tone(const std::vector<Microphone>& microphones, Vec3 from, double hertz,
                     double rate, int frames);

/// Of all channels, from `low` to `high` hertz, in dB.
double band_level(const RowBuffer& sound, double low, double high, double rate);
double decibels(double power_ratio);
double level(Samples samples);
/// The energy of the difference over that of `reference`, in dB.
double error(Samples samples, Samples reference);
double error(const RowBuffer& samples, const RowBuffer& reference);
/// Without the first and last quarters.
Samples middle(Samples samples);

/// The Fourier transform at one frequency, by its definition.
std::complex<double> transform_at(Samples samples, double hertz, double rate);
/// The lag, to a microsecond, at which two responses are most alike from 200 to 1500 Hz.
double lead_seconds(Samples early, Samples late, double rate);
/// The worst short frame's energy more than 500 Hz from a tone, over the mean frame's, in dB.
double splatter(Samples samples, double hertz, double rate);
bool all_finite(const RowBuffer& samples);

}  // namespace earfield::test
