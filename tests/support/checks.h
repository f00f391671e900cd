#pragma once

#include <cmath>
#include <functional>
#include <ostream>
#include <string>

#include <doctest/doctest.h>

#include "engine/text/user_error.h"

namespace earfield::test {

/// CHECK(value == Near{2, 0.1}) holds from 1.9 to 2.1.
struct Near {
  double value;
  double tolerance;

  friend bool operator==(double measured, const Near& near) {
    return std::abs(measured - near.value) <= near.tolerance;
  }
  friend std::ostream& operator<<(std::ostream& out, const Near& near) {
    return out << near.value << " +- " << near.tolerance;
  }
};

/// CHECK(text == Has{"part"}) holds if the text contains the part.
struct Has {
  std::string part;

  friend bool operator==(const std::string& text, const Has& has) {
    return text.find(has.part) != std::string::npos;
  }
  friend std::ostream& operator<<(std::ostream& out, const Has& has) {
    return out << "..." << has.part << "...";
  }
};

/// The message of the UserError that `action` throws.
inline std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const UserError& error) {
    return error.what();
  }
  return "(accepted)";
}

}  // namespace earfield::test
