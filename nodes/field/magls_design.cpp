#include "nodes/field/magls_design.h"

#include "engine/dsp/linear_algebra.h"
#include "engine/dsp/strip_array.h"

namespace earfield {

namespace {

/// Single bins up to the cutoff. Beyond it they are 2% of their frequency wide, or 3% in the
/// treble, but so narrow that a wave's phases across the array change little. Each has a middle
/// bin.
Bands design_bands(int bins, double bin_hertz, double cutoff_hertz, double radius) {
  std::vector<int> edges{0};
  while (edges.back() < bins) {
    const double hertz = edges.back() * bin_hertz;
    const double width = std::min(hertz / (hertz < 9000 ? 64 : 36), 12 / std::max(radius, 0.001));
    const int count = hertz < cutoff_hertz ? 1 : static_cast<int>(width / bin_hertz) | 1;
    edges.push_back(edges.back() + (edges.back() + count > bins ? 1 : count));
  }
  return {edges, bin_hertz};
}

}  // namespace

MaglsDesign::FitRows::FitRows(const DirectionGrid& grid, const MicArray& array) {
  bool level = array.flat();
  for (int m = 0; m < array.size(); ++m) level = level && std::abs(array.lead(m, kUp)) < 1e-7;
  for (int q = 0; Vec3 direction : grid.directions) {
    if (level) direction.z = std::abs(direction.z);
    const auto row =
        static_cast<int>(std::ranges::find(directions, direction) - directions.begin());
    if (row == std::ssize(directions)) {
      directions.push_back(direction);
      weights.push_back(0);
    }
    weights[rows.emplace_back(row)] += grid.weights[q++];
  }
}

MaglsDesign::MaglsDesign(const MicArray& array, const HrirSet& set, const Framing& framing,
                         double rate, Options options)
    : grid_(std::move(options.grid)),
      fit_(grid_, array),
      bands_(design_bands(framing.bins(), rate / framing.window, options.cutoff_hertz,
                          array.radius())),
      cutoff_hertz_(std::max(options.cutoff_hertz, 1.5 * bands_.bin_hertz())),
      head_(set, bands_, options.cutoff_hertz),
      wanted_(padded(static_cast<int>(fit_.weights.size())) / kStrip, 2),
      magnitudes_(2 * wanted_.rows(), kStrip),
      blends_(grid_.size()),
      ears_(grid_.size(), 4 * kStrip),
      ones_(grid_.size() * kStrip, 1),
      filter_in_lanes_(2, array.size()),
      products_(std::max(2, array.size()), array.size()) {
  tabulate_waves(array);
  const int size = array.size();
  for (const StripMatrix& waves : waves_) {
    const ConstStrips a = waves.view().transposed();
    Eigen::MatrixXcd coherence = correlate(a, size, a).cast<std::complex<double>>();
    coherence.diagonal().array() += options.loading * coherence.trace().real() / size + 1e-12;
    inverses_.emplace_back(solve_positive(coherence, Eigen::MatrixXcd::Identity(size, size))
                               .cast<std::complex<float>>());
  }
}

void MaglsDesign::tabulate_waves(const MicArray& array) {
  waves_.assign(bands_.count(), StripMatrix(wanted_.rows(), array.size()));
  std::vector<std::complex<double>> spectrum(bands_.bins());
  for (int m = 0; m < array.size(); ++m) {
    for (int q = 0; q < std::ssize(fit_.weights); ++q) {
      array.manifold(m, fit_.directions[q], {0, bands_.bin_hertz()}, spectrum);
      const float root = std::sqrt(fit_.weights[q]);
      for (int band = 0; band < bands_.count(); ++band)
        waves_[band].set(q / kStrip, m, q % kStrip,
                         root * std::complex<float>(
                                    spectrum[bands_.first_bin(band) + bands_.bins_in(band) / 2]));
    }
  }
}

const Eigen::MatrixXcf& MaglsDesign::correlate(ConstStrips a, int rows, ConstStrips b) {
  const int columns = products_.columns();
  strip_kernels().complex_product(a, b, products_.view(), {rows, columns, wanted_.rows()});
  correlations_.resize(rows, columns);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j)
      correlations_(i, j) = {strip_at(products_(i, j)).sum(),
                             strip_at(products_(i, j) + kStrip).sum()};
  }
  return correlations_;
}

// Above the cutoff, each ear's real strip becomes its magnitude.
void MaglsDesign::hear_strip(int strip) {
  StripArray loose = StripArray::Zero();
  for (int lane = 0, band = strip * kStrip; lane < kStrip && band < bands_.count(); ++lane, ++band)
    loose[lane] = bands_.hertz(band) >= cutoff_hertz_ ? 1 : 0;
  const StripArray exact = 1 - loose;
  std::array<float, 4 * kStrip> unused{};
  head_.add(strip, blends_, ones_.data(), ones_.data(), ears_[0], unused.data());
  for (float* ear = ears_[0]; ear < ears_.rows().end(); ear += 2 * kStrip) {
    auto re = strip_at(ear);
    re = exact * re + loose * (re.square() + strip_at(ear + kStrip).square()).sqrt();
  }
}

void MaglsDesign::want_responses(int band) {
  wanted_.entries().clear();
  for (const float* ears = ears_[0] + band % kStrip; const int row : fit_.rows) {
    float* wanted = wanted_(row / kStrip, 0) + row % kStrip;
    for (int part = 0; part < 4; ++part, ears += kStrip) wanted[part * kStrip] += *ears;
  }
}

void MaglsDesign::want_magnitudes(int band) {
  for (int ear = 0; ear < 2; ++ear) {
    for (int m = 0; m < filter_.cols(); ++m) {
      strip_at(filter_in_lanes_(ear, m)) = filter_(ear, m).real();
      strip_at(filter_in_lanes_(ear, m) + kStrip) = -filter_(ear, m).imag();
    }
  }
  magnitudes_.rows().clear();
  for (const float* ears = ears_[0] + band % kStrip; const unsigned row : fit_.rows) {
    float* magnitude = magnitudes_[0] + row / kStrip * 2 * kStrip + row % kStrip;
    for (int ear = 0; ear < 2; ++ear, ears += 2 * kStrip) magnitude[ear * kStrip] += *ears;
  }
  wanted_.assign_product(waves_[band], filter_in_lanes_);
  strip_kernels().set_magnitudes(magnitudes_[0], wanted_(0, 0), magnitudes_.count());
}

void MaglsDesign::design(Rotation head, ComplexBinMatrix& filters) {
  SphereMesh::Hint hint;
  for (int q = 0; q < grid_.size(); ++q) {
    blends_[q] = {.source = q, .share = 1};
    head_.aim(head.inverse() * grid_.directions[q],
              grid_.weights[q] / std::sqrt(fit_.weights[fit_.rows[q]]), hint, blends_[q]);
  }
  for (int band = 0; band < bands_.count(); ++band) {
    if (band % kStrip == 0) hear_strip(band / kStrip);
    if (bands_.hertz(band) < cutoff_hertz_) {
      want_responses(band);
    } else {
      want_magnitudes(band);
    }
    filter_.noalias() = correlate(wanted_.view().transposed(), 2, waves_[band].view().transposed())
                            .lazyProduct(inverses_[band]);
    for (int ear = 0; ear < 2; ++ear) {
      for (int m = 0; m < filter_.cols(); ++m) filters.set(ear, m, band, filter_(ear, m));
    }
  }
}

}  // namespace earfield
