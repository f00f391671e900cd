// The function is called once, after a learning pass, and the node then plays what it returned. So
// a model may look ahead as far as it likes, and no Python runs within a tick.

#include "tools/python/function_node.h"

#include <pybind11/stl.h>

#include "tools/python/arrays.h"

namespace earfield::python {
namespace {

class FunctionNode final : public TimedNode {
 public:
  FunctionNode(py::handle function, Caller* caller, bool gives_ears)
      : function_(function), caller_(caller), gives_ears_(gives_ears) {}

  Timing prepare(Setup& setup) override {
    if (!setup.recording.open)
      setup.args.refuse("a Python function takes the whole sound, so a Processor cannot run it");
    result_ = setup.learn([&] { return call(setup); });
    const auto channels = static_cast<int>(result_->shape[1]);
    Stream& out = setup.out[0];
    out.domain = result_->shape.size() == 4 ? Domain::spectrum : Domain::power;
    if (gives_ears_ && channels != 2)
      setup.args.refuse(fmt::format("ears are two channels, and it gives {}", channels));
    if (gives_ears_ || channels != out.size())
      out.channels = (gives_ears_ ? Stream::ears() : Stream::plain(channels)).channels;
    return kInstant;
  }

  void process(const Tick& tick) noexcept override { result_->read_frame(frame_++, tick.out[0]); }

 private:
  std::shared_ptr<const Block> call(const Setup& setup) const {
    Block input = Block::for_frames_of(setup.in[0]);
    setup.preview([&](ConstRows frame) {
      input.append(frame, 0, frame.width);
      return true;
    });
    auto result = std::make_shared<Block>();
    caller_->ask([&] {
      py::dict arguments;
      for (const Argument& argument : setup.args.all()) {
        if (argument.value.is_null()) continue;
        arguments[argument.parameter->name.c_str()] = argument.numbers.empty()
                                                          ? py::cast(argument.value.text)
                                                          : py::cast(argument.numbers[0]);
      }
      *result = Block::copy_of(function_(setup.name, std::move(input),
                                         description_of(setup.in[0], setup.rate), arguments));
    });
    return result;
  }

  py::handle function_;
  Caller* caller_;
  bool gives_ears_;
  std::shared_ptr<const Block> result_;
  std::int64_t frame_ = 0;
};

Form form_of(const std::string& python_type) {
  if (python_type == "bool") return Form::flag;
  if (python_type == "int") return Form::integer;
  return python_type == "float" ? Form::number : Form::text;
}

}  // namespace

NodeType function_type(py::handle function, Caller& caller) {
  const std::vector<Domain> domains{Domain::spectrum, Domain::power};
  NodeType type{
      .name = function.attr("name").cast<std::string>(),
      .inputs = {{"in", domains}},
      .outputs = {{"out", domains}},
      .factory = factory_of<FunctionNode>(function, &caller, function.attr("ears").cast<bool>()),
      // Its input may come from a node that does.
      .follows_head = true,
      .revision = function.attr("revision").cast<std::string>()};
  using Declaration = std::tuple<std::string, std::string, bool>;
  for (const auto& [name, python_type, required] :
       function.attr("parameters").cast<std::vector<Declaration>>())
    type.parameters.push_back({.name = name, .form = form_of(python_type), .required = required});
  return type;
}

}  // namespace earfield::python
