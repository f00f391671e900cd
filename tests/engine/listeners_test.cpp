#include "engine/host/live/remote_control.h"
#include "engine/io/flat_yaml.h"
#include "tests/support/checks.h"
#include "tests/support/graphs.h"
#include "tests/support/osc_packets.h"
#include "tests/support/signals.h"

namespace earfield::test::listeners_test {
namespace {

constexpr const char* kFour =
    "listeners={anna: , ben: {equalise: false}, cleo: {gain: -6dB}, dan: {}}";

int count_of(const Plan& plan, const std::string& type) {
  return static_cast<int>(
      std::ranges::count(plan.steps, type, [](const auto& step) { return step->type().name; }));
}

TEST_CASE("one analysis serves four heads, and each hears what it would alone") {
  const RowBuffer x = noise(6, 6000);
  const Graph graph = stock_graph("array-binaural", {kFour, "dan.matched.smoothing=50ms"});
  const auto turn = [](int listener) { return still({40.0 * listener}); };
  std::string flat;
  const auto prepare = [&](Processor& processor) {
    CHECK(processor.listeners() == Names{"anna", "ben", "cleo", "dan"});
    CHECK(count_of(processor.plan(), "direction-map") == 1);
    CHECK(count_of(processor.plan(), "field-ears") == 4);
    for (int listener = 0; listener < 4; ++listener) processor.follow(turn(listener), listener);
    if (flat.empty()) flat = flat_yaml(graph, processor.plan(), {});
  };
  const auto ears = render_in_memory(graph, x.rows(), 16000, {.prepare = prepare});
  const std::vector<Names> alone{{}, {"equalise=false"}, {"gain=-6dB"}, {"matched.smoothing=50ms"}};
  for (int listener = 0; listener < 4; ++listener)
    CHECK(ears.at(listener) ==
          run(stock_graph("array-binaural", alone[listener]), x, 16000, turn(listener)));
  CHECK(render_in_memory(graph_of(flat), x.rows(), 16000, {.prepare = prepare}) == ears);
}

TEST_CASE("what differs between listeners is not shared") {
  const Plan plan = compile(
      stock_graph("regions-binaural", {"listeners=[a, b]", "b.regions=4", "array=circle-6"}), {});
  CHECK(count_of(plan, "stft") == 1);
  CHECK(count_of(plan, "beamformer") == 2);
  CHECK(plan.warnings.empty());
}

TEST_CASE("live, each listener has a tracker, a latency and a limiter of its own") {
  const Graph graph = graph_of(R"(earfield: 1
nodes:
  in:   {type: input}
  near: {graph: binaural, in: in, listener: anna}
  slow: {graph: roundtrip, in: in}
  far:  {graph: binaural, in: slow, listener: ben, gain: 40dB}
  one:  {type: output, in: near}
  two:  {type: output, in: far})");
  Processor processor(graph, {.channels = 1, .realtime = true}, {.period = 128, .ceiling = 0.9});
  CHECK(processor.outputs().at(1).first_channel == 2);
  CHECK(processor.latency(1) - processor.latency(0) == 896);
  Desk desk(processor);
  RemoteControl remote({}, desk, ignore_warning);
  const RowBuffer x = noise(1, 9600);
  const auto balances = [&] {
    const RowBuffer y = play(processor, x, 128);
    CHECK(level(y.row(0)) == Near{level(x.row(0)), 15});
    const auto balance = [&](int left) {
      return level(y.row(left).last(4800)) - level(y.row(left + 1).last(4800));
    };
    return std::pair(balance(0), balance(2));
  };
  remote.take_osc(osc("/adm/lis/ypr", {90, 0, 0}));
  remote.take_osc(osc("/listener/ben/adm/lis/ypr", {-90, 0, 0}));
  const auto [anna, ben] = balances();
  CHECK(anna < -6);
  CHECK(ben > 6);
  remote.take_osc(osc("/earfield/recentre", {}), 1);
  CHECK(balances().first < -6);
  CHECK(balances().second == Near{0, 1});
  remote.take_osc(osc("/listener/bem/adm/lis/ypr", {0, 0, 0}));
  CHECK(remote.status().complaint == Has{"did you mean 'ben'"});
}

TEST_CASE("listeners that cannot be told apart are refused") {
  const auto with = [](const Names& settings) {
    return refusal([&] { stock_graph("binaural", settings); });
  };
  CHECK(with({"listeners=[a, a]"}) == Has{"given twice"});
  CHECK(with({"listeners=[]"}) == Has{"[anna, ben]"});
  CHECK(with({"listeners=[ears]"}) == Has{"both a listener and a node"});
  CHECK(with({"listeners={a: 3}"}) == Has{"a map of params"});
  CHECK(with({"listeners={a: {hrft: x}}"}) == Has{"did you mean 'hrtf'"});
  CHECK(with({"listeners=[a, b]", "b.tick=64"}) == Has{"the same for all"});
  CHECK(with({"listeners=[a]", "ears.listener=b"}) == Has{"not both"});
  CHECK(refusal_of("a: {graph: binaural, in: in}, b: {graph: binaural, in: in, listener: ben}, "
                   "last: {type: select, in: [a, b]}") == Has{"say whose"});

  Processor processor(catalogue(), {.name = "binaural", .settings = {"listeners=[a, b]"}}, {});
  CHECK(refusal([&] { processor.swap({.name = "binaural", .settings = {"listeners=[b, a]"}}); }) ==
        Has{"start again"});
}

TEST_CASE("an override outranks a listener's entry in the file, and its own outranks everyone's") {
  const auto gains = [](const Names& settings) {
    const Plan plan =
        compile(graph_of(text_through("last: {type: gain, in: in}") +
                             "\nlisteners: {a: {last.gain: -6}, b: {last.mute: true}}",
                         settings),
                {});
    return std::pair(plan.find("a.last")->arguments().number("gain"),
                     plan.find("b.last")->arguments().number("gain"));
  };
  CHECK(gains({}) == std::pair(-6.0, 0.0));
  CHECK(gains({"last.gain=-9"}) == std::pair(-9.0, -9.0));
  CHECK(gains({"b.last.gain=-1", "last.gain=-9"}) == std::pair(-9.0, -1.0));
  CHECK(gains({"listeners={a: {last.gain: -2}, b: {}}", "last.gain=-9"}) == std::pair(-2.0, -9.0));
}

TEST_CASE(
    "a live value reaches every listener, and outlasts an edit that ends the sharing of its node") {
  YamlSource graph{.text =
                       text_through("pre: {type: gain, in: in}, last: {graph: binaural, in: pre}") +
                       "\nlisteners: [a, b]"};
  Processor processor(catalogue(), graph, {.channels = 1});
  const auto value_of = [&](const std::string& name) {
    const auto all = processor.parameters();
    const auto found = std::ranges::find(all, name, &Processor::LiveParameter::name);
    return found == all.end() ? NAN : found->value;
  };
  processor.set("pre.mute", "true");
  graph.settings = {"b.pre.gain=-6dB"};
  processor.swap(graph);
  CHECK(value_of("a.pre.mute") + value_of("b.pre.mute") == 2);
  Desk desk(processor);
  RemoteControl remote({}, desk, ignore_warning);
  remote.take_osc(osc("/earfield/last/trim/gain", {-3}));
  remote.take_osc(osc("/listener/b/earfield/last/trim/gain", {-9}));
  play(processor, RowBuffer(1, 128), 128);
  CHECK(value_of("a.last.trim.gain") == -3);
  CHECK(value_of("b.last.trim.gain") == -9);
}

}  // namespace
}  // namespace earfield::test::listeners_test
