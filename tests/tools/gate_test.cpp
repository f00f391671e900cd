#include "tools/server/gate.h"

#include <doctest/doctest.h>

#include "tests/support/checks.h"

namespace earfield::test::gate_test {
namespace {

int status_of(const Gate& gate, const Gate::Request& request) {
  return gate.check(request).value_or(Gate::Refusal{200}).status;
}

TEST_CASE("on loopback, only this machine's own names and pages get in") {
  const Gate gate("127.0.0.1", "");
  for (const std::string host : {"127.0.0.1:8740", "LocalHost:8740", "[::1]:8740"})
    CHECK(status_of(gate, {host, "http://" + host}) == 200);
  for (const std::string host : {"", "other.example", "127.0.0.1.other.example:8740",
                                 "localhost.other.example", "192.0.2.1:8740"})
    CHECK(status_of(gate, {host}) == 403);
  for (const std::string origin : {"null", "http://localhost:9000", "https://localhost:8740"})
    CHECK(status_of(gate, {"localhost:8740", origin}) == 403);
}

TEST_CASE("any other address has a token, which all but the page itself needs") {
  const Gate gate("0.0.0.0", "");
  CHECK(gate.token().size() == 32);
  CHECK(gate.token() != Gate("0.0.0.0", "").token());
  CHECK(status_of(gate, {"192.0.2.1:8740", "", "Bearer " + gate.token()}) == 200);
  CHECK(status_of(gate, {"192.0.2.1:8740", "", "", false}) == 200);
  for (const std::string& wrong : {std::string(), gate.token() + "0", gate.token().substr(1)})
    CHECK(status_of(gate, {"localhost", "", "Bearer " + wrong}) == 401);
  CHECK(status_of(gate, {"other.example", "", "Bearer " + gate.token()}) == 403);
  CHECK(refusal([] { Gate("0.0.0.0", "short"); }) == Has{"12 or more"});
}

}  // namespace
}  // namespace earfield::test::gate_test
