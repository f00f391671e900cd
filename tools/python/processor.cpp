#include "engine/graph/player.h"
#include "tools/python/arrays.h"
#include "tools/python/bindings.h"
#include "tools/python/without_gil.h"

namespace earfield::python {
namespace {

/// The most frames that are turned into rows at once, and that pass between two looks at Ctrl-C.
constexpr int kPieceFrames = 512;
constexpr int kFramesBetweenSignals = 16 * kPieceFrames;

Block process(Processor& processor, const py::buffer& array, int block) {
  const SoundArray sound(array);
  if (sound.channels() != processor.input_channels())
    fail("the processor takes {}, and this block of shape ({}, {}) has {}",
         counted(processor.input_channels(), "channel"), sound.frames(), sound.channels(),
         sound.channels());
  if (sound.frames() % block != 0)
    fail("blocks were promised to be multiples of {} frames, and this has {}", block,
         sound.frames());
  Block result{{0, processor.output_channels()}};
  result.values.reserve(sound.frames() * processor.output_channels());
  const int piece = std::max(1, kPieceFrames / block) * block;
  thread_local Floats scratch;
  const auto rows = static_cast<std::size_t>(sound.channels()) + processor.output_channels();
  scratch.resize(std::max(scratch.size(), rows * piece));
  for (std::int64_t done = 0; done < sound.frames();) {
    if (done > 0 && PyErr_CheckSignals() != 0) throw py::error_already_set();
    const WithoutGil released;
    for (const std::int64_t end = std::min(sound.frames(), done + kFramesBetweenSignals);
         done < end;) {
      const auto count = static_cast<int>(std::min<std::int64_t>(piece, sound.frames() - done));
      const Rows input{scratch.data(), sound.channels(), count};
      const Rows output{input.end(), processor.output_channels(), count};
      done += sound.read(done, input);
      processor.process(input, output);
      result.append(output, 0, count);
    }
  }
  return result;
}

py::dict live_values(const Processor& processor) {
  py::dict values;
  for (const auto& [name, declaration, value] : processor.parameters()) {
    const auto whole = static_cast<long>(value);
    py::object shown = py::float_(value);
    if (declaration->form == Form::flag) shown = py::bool_(value != 0);
    if (declaration->form == Form::integer) shown = py::int_(whole);
    if (declaration->form == Form::choice) shown = py::str(declaration->choices.at(whole));
    values[name.c_str()] = shown;
  }
  return values;
}

void set_pose(Processor& processor, std::array<double, 3> angles,
              std::optional<std::array<double, 3>> position, const std::string& listener) {
  if (listener.empty() && processor.listeners().size() > 1)
    fail("the graph's listeners are {}; say whose head it is, as in listener='{}'",
         listed(processor.listeners()), processor.listeners()[0]);
  Pose pose{Rotation::from({angles[0], angles[1], angles[2]})};
  if (position) pose.position = {(*position)[0], (*position)[1], (*position)[2]};
  if (!std::isfinite(pose.orientation.length() + norm(pose.position.value_or(Vec3{}))))
    fail("a pose's numbers must be finite");
  processor.set_pose(pose, listener.empty() ? 0 : processor.listener(listener));
}

}  // namespace

void bind_processor(py::module_& module) {
  using Released = py::call_guard<WithoutGil>;
  py::class_<Processor>(module, "Processor")
      .def(py::init([](const Workspace& workspace, const YamlSource& graph, double rate,
                       int channels, int block, bool realtime, int threads) {
             const WithoutGil released;
             return workspace.engine.load(graph, {rate, channels, block, realtime, threads});
           }),
           py::keep_alive<1, 2>())
      .def("process", process)
      .def("latency", [](const Processor& processor) { return processor.latency(); })
      .def("input_channels", &Processor::input_channels)
      .def("output_channels", &Processor::output_channels)
      .def("outputs",
           [](const Processor& processor) {
             py::list outputs;
             for (const auto& [name, first, count] : processor.outputs()) {
               const int latency = processor.latency(static_cast<int>(outputs.size()));
               outputs.append(py::make_tuple(name, first, count, latency));
             }
             return outputs;
           })
      .def("set_pose", set_pose)
      .def("parameters", live_values)
      .def("set", py::overload_cast<const std::string&, const std::string&>(&Processor::set))
      .def("warnings", &Processor::warnings)
      .def("alarms",
           [](const Processor& processor) {
             std::map<std::string, std::string> messages;
             for (const Alarm& alarm : processor.alarms()) {
               if (alarm.lasts) messages[alarm.label] = alarm.message;
             }
             if (const std::int64_t wild = processor.player().wild_samples(); wild > 0)
               messages["NAN INPUT"] =
                   counted(wild, "sample") + " of NaN, infinity or absurd size, taken as zero";
             return messages;
           })
      .def("swap", &Processor::swap, Released())
      .def("reset", &Processor::reset, Released());
}

}  // namespace earfield::python
