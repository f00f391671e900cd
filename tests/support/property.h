#pragma once

#include <sstream>

#include <doctest/doctest.h>
#include <rapidcheck.h>

namespace earfield::test {

/// From `low` to `high` inclusive, evenly; it shrinks towards `low`.
inline int any_from(int low, int high) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1));
}

/// Tries a RapidCheck property on the same `cases` in every run.
template <class Property>
void for_all(int cases, const Property& property) {
  rc::detail::TestParams params;
  params.seed = 2018;
  params.maxSuccess = cases;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, params);
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  CHECK_MESSAGE(result.template is<rc::detail::SuccessResult>(), report.str());
}

}  // namespace earfield::test
