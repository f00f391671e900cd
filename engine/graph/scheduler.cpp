#include "engine/graph/scheduler.h"

#include "engine/dsp/float_hygiene.h"

namespace earfield {
namespace {

class SerialScheduler final : public Scheduler {
 public:
  void configure(PlanRequest& request) const override {
    request.lanes = request.ticks_in_flight = 1;
  }

  void run(const Plan& plan, Transport& transport) override {
    const FlushDenormals flush;
    Controls controls;
    for (std::int64_t tick = 0; transport.supply(tick, controls); ++tick) {
      plan.run(tick, controls, Workers::none());
      transport.collect(tick);
    }
  }
};

}  // namespace

std::unique_ptr<Scheduler> make_scheduler(int threads) {
  if (threads > 1) return make_parallel_scheduler(threads);
  return std::make_unique<SerialScheduler>();
}

}  // namespace earfield
