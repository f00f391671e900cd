#include "nodes/faust/row_map.h"

#include "engine/graph/yaml.h"

namespace earfield {
namespace {

constexpr double kMostFaustBytes = 1 << 30;

const Parameters& declaration_parameters() {
  static const Parameters parameters{
      {.name = "state", .form = Form::integer, .preset = "0", .least = 0, .most = 4096},
      {.name = "total", .form = Form::channels},
      {.name = "output", .form = Form::choice, .choices = {"samples", "spectrum", "power"}},
      {.name = "latency", .form = Form::integer, .preset = "0", .least = 0, .most = 1 << 20},
      {.name = "warm_up", .measure = Measure::duration, .preset = "250ms", .least = 0, .most = 60}};
  return parameters;
}

Arguments declarations_of(const FaustProgram& program, const Setup& setup) {
  Value given;
  for (const auto& [key, text] : program.declarations()) {
    if (std::ranges::count(declaration_parameters(), key, &Parameter::name) > 0)
      given.set(key, key == "total" ? parse_yaml("[" + text + "]", {}) : Value::scalar(text));
  }
  return {declaration_parameters(),
          given,
          setup.args.locate("", "in 'declare'"),
          {&setup.args.stock(), setup.rate}};
}

void check_connections(const Setup& setup) {
  for (const Stream& stream : setup.in) {
    if (stream.framing != setup.in[0].framing ||
        (stream.domain == Domain::time) != (setup.in[0].domain == Domain::time))
      setup.args.refuse(
          fmt::format("its inputs must have the same window, but one is {} and another {}",
                      describe(setup.in[0]), describe(stream)));
  }
}

void map_inputs(const FaustProgram& program, const Setup& setup, RowMap& map) {
  const int widest = std::ranges::max(setup.in, {}, &Stream::size).size();
  int all = map.total_rows + map.state_rows;
  int each = all;
  bool divides = true;
  for (const Stream& stream : setup.in) {
    all += stream.size() * stream.rows_per_channel();
    each += stream.rows_per_channel();
    divides = divides && (stream.size() == 1 || stream.size() == widest);
  }
  const bool by_channel = divides && program.inputs() == each;
  const bool generates = program.inputs() == map.total_rows + map.state_rows;
  if (!by_channel && !generates && program.inputs() != all) {
    const std::string takes = "the program takes " + counted(program.inputs(), "input");
    if (setup.in.size() == 1 && setup.in[0].domain == Domain::time)
      setup.require_channels(program.inputs() - map.total_rows, "", takes);
    setup.args.refuse(fmt::format(
        "{}, but it is given {}{}; a spectrum is two, its real and imaginary parts", takes, all,
        divides && each != all ? fmt::format(", or {} for one channel at a time", each) : ""));
  }
  map.instances = by_channel ? widest : 1;
  for (const Stream& stream : setup.in)
    map.rows_taken.push_back(
        generates ? 0 : stream.rows_per_channel() * (by_channel ? 1 : stream.size()));
}

void map_outputs(const FaustProgram& program, const Setup& setup, RowMap& map) {
  map.output_rows = program.outputs() - map.state_rows;
  const int parts = map.output.rows_per_channel();
  if (map.output_rows < 1 || map.output_rows % parts != 0) {
    setup.args.refuse(fmt::format(
        "the program gives {}{}, which cannot be {}{}", counted(program.outputs(), "output"),
        map.state_rows > 0 ? fmt::format(", {} of them state", map.state_rows) : "",
        describe(map.output.domain),
        parts == 2 ? R"(: each is a real and an imaginary part; for powers, declare output "power")"
                   : ""));
  }
  const int channels = map.instances * map.output_rows / parts;
  if (channels != map.output.size()) map.output.channels.assign(channels, {});
}

}  // namespace

RowMap::RowMap(const FaustProgram& program, const Setup& setup) : output(setup.in[0]) {
  check_connections(setup);
  const Arguments declared = declarations_of(program, setup);
  const bool samples = output.domain == Domain::time;
  state_rows = declared.integer("state");
  latency = declared.integer("latency");
  warm_up = static_cast<int>(declared.number("warm_up") * setup.rate);
  if (declared.has("output")) output.domain = declared.choice<Domain>("output");
  if (samples != (output.domain == Domain::time))
    declared.refuse("only 'stft' and 'istft' go between samples and spectra");
  if (samples && state_rows > 0)
    declared.refuse("'state' is for spectra and powers; on samples, use a recursion");
  if (!samples && latency % output.framing.hop != 0)
    declared.refuse(fmt::format("'latency' must be whole hops of {}", output.framing.hop));
  for (const double connection : declared["total"].numbers) {
    if (connection >= static_cast<double>(setup.in.size()))
      declared.refuse(fmt::format("'total' asks for connection {}, but the node has {}",
                                  connection + 1, setup.in.size()));
    total_rows += setup.in[totals.emplace_back(static_cast<int>(connection))].rows_per_channel();
  }
  map_inputs(program, setup, *this);
  map_outputs(program, setup, *this);
  const double rows = 2.0 * state_rows + output_rows;
  if (instances * (static_cast<double>(program.instance_bytes()) +
                   rows * sizeof(float) * setup.width(output)) >
      kMostFaustBytes)
    setup.args.refuse(fmt::format("for {} it takes more than 1 GB", counted(instances, "channel")));
}

}  // namespace earfield
