#pragma once

#include <pybind11/stl.h>

#include "earfield/engine.h"
#include "tools/python/caller.h"

namespace earfield::python {

/// What one call from Python works with: an engine with that call's arrays and functions in it.
struct Workspace {
  explicit Workspace(const std::string& stock) : engine(stock) {}

  /// Those that the engine's node types call.
  std::vector<py::object> functions;
  Caller caller;
  Warn warn = [this](const std::string& message) { caller.warn(message); };
  Engine engine;
};

// Each adds to the module `earfield._engine`, as earfield/_engine.pyi declares it.

void bind_render(py::module_& module);
void bind_processor(py::module_& module);
void bind_lab(py::module_& module);
void bind_reference(py::module_& module);

}  // namespace earfield::python
