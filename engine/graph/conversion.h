#pragma once

#include "engine/graph/arguments.h"

namespace earfield {

/// Checks a value against its parameter's form and range. Errors give the place and `subject`.
Argument convert(const Parameter& parameter, Value value, const std::string& subject,
                 const ArgumentContext& context);

/// The reverse, for the value of a live parameter: "-6dB", "mvdr", "true".
std::string text_of(const Parameter& parameter, double value);

}  // namespace earfield
