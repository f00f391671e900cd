#pragma once

#include "engine/graph/parameter.h"
#include "engine/io/faust_program.h"

namespace earfield {

/// A live parameter for each control, in their order. Its name is the label, with `_` for what is
/// no letter or digit; if that is among `taken`, or is another's, it gets its group or a number.
Parameters control_parameters(const std::vector<FaustControl>& controls, Names taken);

/// Whether the control takes the values between two others, and so can glide.
bool is_continuous(const FaustControl& control);

}  // namespace earfield
