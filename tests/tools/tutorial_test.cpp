#include "engine/io/files.h"
#include "tests/support/show.h"

namespace earfield::test::tutorial_test {
namespace {

/// The tutorial's commands, with its servers on private ports and left running behind.
constexpr const char* kPrelude = R"sh(serve_jack 512
earfield() {
  case $1 in
    live) shift; show "${@/#4001/0}" --panel-port 0 --record live.wav ;;
    listen) "$program" "$@" --test-port 0 2>log & said 'test is at'; kill -INT $!; wait $! ;;
    *) "$program" "$@" ;;
  esac
}
program=$(type -P earfield)
begin() { : >log; "$program" live --api jack --report report.json "$@" 2>log & show=$!; }
oscsend() { command oscsend 127.0.0.1 "$(sed -n 's/.*OSC on 127.0.0.1 port //p' log)" "${@:3}"; }
set -e
)sh";

/// A block of shell is run. Any other is saved under the last name in backquotes before it.
std::string script_of(const std::string& page) {
  std::string script;
  for (std::size_t at = page.find("\n```"); at != std::string::npos;) {
    const std::size_t start = page.find('\n', at + 1) + 1;
    const std::size_t end = page.find("```", start);
    const std::string block = page.substr(start, end - start);
    const std::size_t name_end = page.rfind('`', at);
    const std::size_t name = page.rfind('`', name_end - 1) + 1;
    script +=
        page.compare(at, 7, "\n```sh\n") == 0
            ? block
            : fmt::format("cat >{} <<'END'\n{}END\n", page.substr(name, name_end - name), block);
    at = page.find("\n```", end);
  }
  return script;
}

TEST_CASE("the tutorial goes from a Faust file to a study, a blind test and the rig") {
  const Show show;
  const std::string log =
      show.perform(kPrelude + script_of(File(source_folder() / "docs/tutorial.md").text(1)) + R"(
said Reloaded
sed -i 's/release . last/release * lost/' release.dsp; said 'plays on'
sed -i 's/release . lost/release * last/; s/re . gain, im . gain/0, 0/' release.dsp
sleep 0.1; cp live.wav before.wav; said Reloaded 2
grown_by live.wav 600000
set +e; end_show)");
  CHECK(log == Has{"release.dsp:7: undefined symbol : lost"});
  CHECK(show.report()["swaps"] == 2);
  CHECK(show.report()["messages"]["malformed"] == 0);
  CHECK(level(show.scratch.sound("before.wav").row(0)) > -60);
  CHECK(level(show.scratch.sound("live.wav").row(0).last(4800)) < -120);
  // The trade that the tutorial tells of: in the last row, less separation and fewer artefacts.
  const std::string report = show.scratch.read("release/report.html");
  const std::string row = report.substr(report.find("<tr><th>slow"), 300);
  CHECK(row.find(R"(class="worse")") < row.find(R"(class="better")"));
  CHECK(row == Has{R"(class="better")"});
}

}  // namespace
}  // namespace earfield::test::tutorial_test
