#pragma once

#include "engine/graph/node.h"
#include "tools/python/caller.h"

namespace earfield::python {

/// A type of node whose output is a Python function of its input's whole spectrogram.
///
/// `function` is an `earfield._functions.NodeFunction`, which must outlive the type, as must
/// `caller`.
NodeType function_type(py::handle function, Caller& caller);

}  // namespace earfield::python
