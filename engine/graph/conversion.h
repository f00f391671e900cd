#pragma once

#include "engine/graph/arguments.h"

namespace earfield {

/// Checks a value against its parameter's form and range. Errors give the place and `subject`.
Argument convert(const Parameter& parameter, Value value, const std::string& subject,
                 const ArgumentContext& context);

}  // namespace earfield
