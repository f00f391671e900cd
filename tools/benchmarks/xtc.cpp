// One design of the canceller's filters at 48 kHz, against the 10 ms that it is allowed.

#include "nodes/xtc/canceller.h"
#include "tools/benchmarks/ratios.h"

namespace earfield {

namespace {

Workload design(int order, double head_error) {
  return [=] {
    const Vec3 seat{1.3, 2.1, 1.2};
    const Listening listening{{seat + 0.6 * direction(30), seat + 0.6 * direction(-30)},
                              Shoebox{{2.5, 5.6, 3}, {0.5, 0.5, 0.5, 0.5, 0.5, 0.5}},
                              order,
                              head_error,
                              2 * head_error};
    const auto model =
        std::make_shared<PlantModel>(listening, HrirSet::load(default_sofa(), 48000));
    const auto canceller = std::make_shared<Canceller>(
        Canceller::Options{Canceller::Method::least_squares, 48000, 6144, 768, 1e-3, 4, 120});
    return [=, plant = std::make_shared<Plant>(canceller->size())] {
      model->build({seat, {}}, *plant);
      canceller->design(*plant);
    };
  };
}

}  // namespace

void register_xtc_benchmarks() {
  against_clock("xtc/first-order", 0.01, design(1, 0));
  against_clock("xtc/first-order-uncertain", 0.01, design(1, 0.01));
  against_clock("xtc/third-order-uncertain", 0.01, design(3, 0.01));
}

}  // namespace earfield
