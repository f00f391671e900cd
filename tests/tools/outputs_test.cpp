#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"

namespace earfield::test::outputs_test {
namespace {

TEST_CASE("render writes each listener's ears to a file of its own, or all side by side") {
  const Scratch scratch;
  scratch.write("in.wav", noise(1, 8000), 16000);
  scratch.write("left.csv", "time,yaw\n0,90\n");
  scratch.write("right.csv", "time,yaw\n0,-90\n");
  const std::string one = "earfield render binaural -i in.wav ";
  const std::string two = one + "--set 'listeners=[anna,ben]' ";
  const std::string posed = two + "--pose anna=left.csv --pose ben=right.csv ";
  const auto outcome = scratch.shell(
      posed + "-o ben=b.wav -o anna=a.wav --tap ben.ears=tap.wav &&" + posed + "-o all.wav &&" +
      one + "--pose left.csv -o x=left.wav &&" + one + "--pose right.csv -o right.wav");
  CHECK(outcome.errors.empty());
  CHECK(scratch.sound("a.wav") == scratch.sound("x=left.wav"));
  CHECK(scratch.sound("b.wav") == scratch.sound("right.wav"));
  CHECK(scratch.sound("tap.wav") == scratch.sound("right.wav"));
  CHECK(scratch.sound("all.wav") == stack({scratch.sound("a.wav"), scratch.sound("b.wav")}));

  const int files = scratch.files();
  for (const auto& [command, cause] :
       {std::pair{two + "--pose left.csv -o o.wav", "--pose anna=left.csv"},
        {two + "--pose ana=left.csv -o o.wav", "did you mean 'anna'"},
        {two + "-o bem=o.wav", "did you mean 'ben'"},
        {two + "-o o.wav -o p.wav", "each is NAME=FILE"},
        {two + "-o anna=o.wav -o ben=o.wav", "two outputs go to"},
        {posed + "-o anna=right.csv", "is an input"},
        {one + "--pose left.csv --pose right.csv -o o.wav", "given twice"}}) {
    CHECK(scratch.shell(command).errors == Has{cause});
  }
  CHECK(scratch.files() == files);
}

TEST_CASE("outputs of different latencies are each aligned with the input") {
  const Scratch scratch;
  const RowBuffer x = noise(1, 8000);
  scratch.write("in.wav", x, 16000);
  scratch.write("g.yaml",
                "earfield: 1\nnodes: {in: {type: input}, r: {graph: roundtrip, in: in}, wet: "
                "{type: output, in: r}, dry: {type: output, in: in}}");
  CHECK(scratch.shell("earfield render g.yaml -i in.wav -o both.wav").errors.empty());
  CHECK(error(scratch.sound("both.wav"), stack({x, x})) < -100);
  CHECK(scratch.shell("earfield render g.yaml -i in.wav -o dry=dry.wav").errors.empty());
  CHECK(scratch.sound("dry.wav") == x);
  CHECK(scratch.shell("earfield check g.yaml").out == Has{"  dry: 2 channels; latency 0 samples"});
}

}  // namespace
}  // namespace earfield::test::outputs_test
