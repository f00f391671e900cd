// The module `earfield._engine`. The package round it converts arguments and results.

#include "engine/io/sofa_writer.h"
#include "tools/python/arrays.h"
#include "tools/python/bindings.h"
#include "tools/python/function_node.h"
#include "tools/python/without_gil.h"

namespace earfield::python {
namespace {

/// `responses` has a column for each direction and ear, and `angles` are in degrees.
py::bytes sofa_image(const py::buffer& responses, const std::vector<std::array<double, 2>>& angles,
                     double rate, const std::vector<double>& delays) {
  SofaResponses set{rate, {}, SoundArray(responses).rows(), delays};
  for (const auto [azimuth, elevation] : angles)
    set.directions.push_back(direction(azimuth, elevation));
  if (std::ssize(delays) != set.responses.count())
    throw py::value_error("each response has a delay");
  return SofaContents::of(set, "SimpleFreeFieldHRIR").image();
}

/// A message may quote a file that is not UTF-8.
py::object text_of(const std::string& bytes) {
  return py::bytes(bytes).attr("decode")("utf-8", "replace");
}

void bind_errors(py::module_& module) {
  static const py::handle error = PyErr_NewExceptionWithDoc(
      "earfield.Error", "Something that the caller can fix. The message says where, what and how.",
      PyExc_ValueError, nullptr);
  module.attr("Error") = error;
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const UserError& refusal) {
      PyErr_SetObject(error.ptr(), text_of(refusal.what()).ptr());
    }
  });
}

void bind_workspace(py::module_& module) {
  py::class_<Workspace>(module, "Workspace")
      .def(py::init<std::string>())
      .def("add_file", [](Workspace& own, const std::string& name,
                          std::string contents) { own.engine.add_file(name, std::move(contents)); })
      .def("add_function",
           [](Workspace& own, const py::object& function) {
             own.engine.add(function_type(own.functions.emplace_back(function), own.caller));
           })
      .def("has_type",
           [](const Workspace& own, const std::string& name) {
             return own.engine.catalogue().registry->find(name) != nullptr;
           })
      .def("take_warnings", [](Workspace& own) {
        py::list warnings;
        for (const std::string& message : own.caller.take_warnings())
          warnings.append(text_of(message));
        return warnings;
      });
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
PYBIND11_MODULE(_engine, module) {
  module.attr("version") = EARFIELD_VERSION;
  module.attr("most_channels") = kMostChannels;
  py::module_::import("atexit").attr("register")(py::cpp_function(await_engine_at_exit));
  bind_errors(module);
  bind_workspace(module);
  py::class_<Block>(module, "Block", py::buffer_protocol()).def_buffer(&Block::buffer);
  py::class_<YamlSource>(module, "Source")
      .def(py::init<std::string, std::optional<std::string>, Names>());
  module.def("sofa_image", sofa_image);
  bind_render(module);
  bind_processor(module);
  bind_lab(module);
  bind_reference(module);
}

}  // namespace earfield::python
