#pragma once

#include <nlohmann/json.hpp>

#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"

namespace earfield::test {

/// The program on private sound servers, driven by a script with the functions of
/// tests/support/servers. Its folder has `in.wav`, six channels of noise, and `thru.yaml`, a graph
/// that passes its `channels` on.
struct Show {
  Show() {
    scratch.write("in.wav", sum(RowBuffer(6, 30000), noise(6, 30000), 0.2), 48000);
    scratch.write("thru.yaml",
                  "{earfield: 1, params: {channels: 2}, nodes: {in: {type: input, channels: "
                  "$channels}, out: {type: output, in: in}}}");
  }

  /// Runs the script, which must succeed, and returns what the program said.
  std::string perform(const std::string& script) const {
    const auto outcome = scratch.shell(
        fmt::format(". '{}'\n{}", (source_folder() / "tests/support/servers").string(), script));
    REQUIRE_MESSAGE(outcome.status == 0, outcome.errors);
    return outcome.errors;
  }
  nlohmann::json report() const { return nlohmann::json::parse(scratch.read("report.json")); }

  Scratch scratch;
};

}  // namespace earfield::test
