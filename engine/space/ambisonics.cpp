#include "engine/space/ambisonics.h"

#include <algorithm>

#include "engine/space/spherical_harmonics.h"

namespace earfield {
namespace {

/// The channels of a Furse-Malham file follow from their number. Some are horizontal, or of mixed
/// order.
constexpr std::array<std::string_view, 9> kFumaLayouts{
    "WXY",      "WXYZ",      "WXYUV",       "WXYZUV",          "WXYUVPQ",
    "WXYZUVPQ", "WXYZRSTUV", "WXYZRSTUVPQ", "WXYZRSTUVKLMNOPQ"};
constexpr std::string_view kFumaInAcnOrder = "WYZXVTRSUQOMKLNP";

/// Over SN3D: each component peaks at 1, but W at the root of a half.
double fuma_gain(char letter) {
  const auto among = [=](std::string_view letters) {
    return letters.find(letter) != std::string_view::npos;
  };
  return std::sqrt(among("W")      ? 1.0 / 2
                   : among("STUV") ? 4.0 / 3
                   : among("LM")   ? 45.0 / 32
                   : among("NO")   ? 9.0 / 5
                   : among("PQ")   ? 8.0 / 5
                                   : 1);
}

class Harmonic final : public Directivity {
 public:
  Harmonic(std::string format, int acn, double gain)
      : Directivity({std::move(format)}), acn_(acn), gain_(gain) {}

  Kind kind() const override { return Kind::harmonic; }
  void apply(Vec3 direction, Vec3 /*axis*/, Frequencies /*hertz*/,
             std::span<std::complex<double>> spectrum) const override {
    const double response =
        gain_ * spherical_harmonics(static_cast<int>(std::sqrt(acn_)), direction)[acn_];
    for (std::complex<double>& value : spectrum) value *= response;
  }

 private:
  int acn_;
  double gain_;
};

}  // namespace

std::optional<AmbisonicFormat> AmbisonicFormat::named(std::string_view name) {
  if (name != "ambix" && name != "fuma") return {};
  return AmbisonicFormat(name == "fuma");
}

std::vector<int> AmbisonicFormat::sizes() const {
  std::vector<int> sizes(fuma_ ? kFumaLayouts.size() : kHighestOrder);
  for (int i = 0; i < std::ssize(sizes); ++i)
    sizes[i] = fuma_ ? static_cast<int>(kFumaLayouts[i].size()) : harmonics_up_to(i + 1);
  return sizes;
}

int AmbisonicFormat::size_within(int channels) const {
  const std::vector<int> all = sizes();
  return channels < all[0] ? harmonics_up_to(1) : *(std::ranges::upper_bound(all, channels) - 1);
}

std::vector<Microphone> AmbisonicFormat::microphones(int size) const {
  std::vector<Microphone> microphones(size);
  for (int c = 0; c < size; ++c) {
    if (fuma_) {
      const char letter =
          (*std::ranges::find(kFumaLayouts, microphones.size(), &std::string_view::size))[c];
      microphones[c].directivity = std::make_shared<Harmonic>(
          "fuma", static_cast<int>(kFumaInAcnOrder.find(letter)), fuma_gain(letter));
    } else {
      microphones[c].directivity = std::make_shared<Harmonic>("ambix", c, 1);
    }
  }
  return microphones;
}

}  // namespace earfield
