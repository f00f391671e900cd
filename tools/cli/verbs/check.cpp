#include "tools/cli/graph_options.h"

namespace earfield {
namespace {

class Check final : public Verb {
 public:
  Usage usage() override {
    return {"check",
            "Checks a graph, and shows what each node gives",
            graph_.with(input_.options()),
            {"check rig.yaml", "check regions-binaural -i take.wav --set array=respeaker-usb-4"}};
  }

  void run() override {
    const Plan plan = compile_and_warn(graph_.load(), input_.request());
    std::size_t width = 4;
    for (const auto& step : plan.steps) width = std::max(width, step->name().size());
    fmt::print("{:{}}  {:17}  {:>7}  {}\n", "node", width, "type", "latency", "gives");
    for (const auto& step : plan.steps) {
      const Edge& out = *step->outputs()[0];
      fmt::print("{:{}}  {:17}  {:7}  {}\n", step->name(), width, step->type().name, out.latency(),
                 describe(out.stream()));
      print_controls(*step);
    }
    const auto latency_of = [&](const Edge& edge) {
      return fmt::format("latency {} ({:.1f} ms)", counted(edge.latency(), "sample"),
                         1000 * edge.latency() / plan.environment.rate);
    };
    const bool one = plan.outputs.size() == 1;
    fmt::print("\n{} is valid: {} in, {} at {} Hz, in ticks of {}{}.\n", graph_.name,
               counted(plan.input->stream().size(), "channel"),
               one ? describe(plan.outputs[0]->stream()) + " out"
                   : counted(std::ssize(plan.outputs), "output"),
               plan.environment.rate, plan.tick(), one ? "; " + latency_of(*plan.outputs[0]) : "");
    for (std::size_t i = 0; !one && i < plan.outputs.size(); ++i)
      fmt::print("  {}: {}; {}\n", plan.output_names[i], describe(plan.outputs[i]->stream()),
                 latency_of(*plan.outputs[i]));
  }

 private:
  /// Those of a Faust program, which the node reference cannot list.
  static void print_controls(const Step& step) {
    if (step.type().specialise == nullptr) return;
    for (const Parameter* control : step.live_parameters()) {
      if (control->name == Bypass::kParameter) continue;
      fmt::print("  {} = {:g}: {}{}{}\n", control->name, step.live_value(*control),
                 control->accepts(), control->help.empty() ? "" : ". ", control->help);
    }
  }

  GraphOptions graph_;
  AssumedInput input_;
};

}  // namespace

std::unique_ptr<Verb> check_verb() { return std::make_unique<Check>(); }

}  // namespace earfield
