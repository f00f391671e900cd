#include <numeric>

#include "engine/io/files.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::program_test {
namespace {

TEST_CASE("render gives the same bytes for any block size") {
  const Scratch scratch;
  scratch.write("in.wav", noise(6, 9000), 48000);
  scratch.write("head.csv", "time,yaw\n0,0\n0.2,120\n");
  const auto outcome = scratch.shell(
      "for n in 1 37 4096; do earfield render regions-binaural -i in.wav -o $n.wav --pose head.csv "
      "--set array=circle-6 --threads 1 --block $n || exit; done");
  CHECK(outcome.errors.empty());
  CHECK(level(scratch.sound("1.wav").row(0)) > -40);
  CHECK(scratch.read("1.wav") == scratch.read("37.wav"));
  CHECK(scratch.read("1.wav") == scratch.read("4096.wav"));
}

TEST_CASE("taps are aligned with the input, and spectra are made audible") {
  const Scratch scratch;
  const RowBuffer x = noise(6, 5000);
  scratch.write("in.wav", x, 48000);
  CHECK(scratch
            .shell("earfield render regions-binaural -i in.wav -o out.wav --threads 1 --tap "
                   "mics=a.wav --tap regions.spectra=b.wav")
            .status == 0);
  CHECK(scratch.sound("a.wav") == x);
  CHECK(error(scratch.sound("b.wav"), x) < -120);
}

TEST_CASE("bad input exits 2 with its cause, and loses nothing") {
  const Scratch scratch;
  scratch.write("in.wav", noise(6, 50000), 48000);
  scratch.write("empty.wav", RowBuffer(6, 0), 48000);
  scratch.write("out.wav", "precious");
  const std::string input = scratch.read("in.wav");
  const std::string render = "earfield render --threads 1 regions ";
  for (const auto& [command, cause] : std::vector<std::pair<std::string, std::string>>{
           {render + "-i missing.wav -o out.wav", "cannot read missing.wav"},
           {render + "-i out.wav -o x.wav", "cannot read out.wav as sound"},
           {render + "-i empty.wav -o out.wav", "no sound in it"},
           {render + "-i in.wav -o ./in.wav", "is an input"},
           {render + "-i - -o in.wav < in.wav", "is an input"},
           {render + "-i in.wav -o out.wav --tap mics=out.wav", "two outputs"},
           {render + "-i in.wav -o out.wav --tap mics=nowhere/a.wav", "cannot write nowhere/a.wav"},
           {render + "-i in.wav -o out.wav --tap power=a.wav", "not sound"},
           {render + "-i in.wav -o out.wav --set array=uma-16", "16 microphones"},
           {render + "-i in.wav -o out.wav --pose in.wav", "not a text file"},
           {render + "-i in.wav -o out.wav --block 0", "--block"},
           {render + "-i in.wav", "--output"},
           {"ulimit -f 100; " + render + "-i in.wav -o out.wav", "cannot write out.wav"},
           {"EARFIELD_SIMD=mmx " + render + "-i in.wav -o out.wav", "EARFIELD_SIMD"},
           {"earfield render regoins -i in.wav -o out.wav", "did you mean 'regions'?"},
           {"earfield rendr", "did you mean 'render'?"}}) {
    const auto outcome = scratch.shell(command);
    CHECK(outcome.errors == Has{cause});
    CHECK(outcome.status == 2);
  }
  CHECK(scratch.read("out.wav") == "precious");
  CHECK(scratch.read("in.wav") == input);
  CHECK(scratch.files() == 3);
}

TEST_CASE("a disk that fills, even at the last byte, leaves the old output in every format") {
  const Scratch scratch;
  scratch.write("in.wav", noise(2, 50000), 48000);
  const std::string render = "earfield render roundtrip --threads 1 -i in.wav -o ";
  for (const std::string name : {"a.wav", "a.flac", "a.aiff", "a.caf", "a.w64", "a.ogg"}) {
    REQUIRE(scratch.shell(render + name).status == 0);
    const std::size_t size = scratch.read(name).size();
    scratch.write(name, "precious");
    for (const std::size_t room : {size / 2, size - 200}) {
      CHECK(scratch.shell(fmt::format("prlimit --fsize={} {}{}", room, render, name)).errors ==
            Has{"cannot write " + name + ": File too large"});
      CHECK(scratch.read(name) == "precious");
    }
  }
}

TEST_CASE("a file that the array names is an input too") {
  const Scratch scratch;
  scratch.write("in.wav", noise(2, 999), 48000);
  scratch.write("front.wav", stack({click(64, 9), click(64, 9)}), 48000);
  scratch.write("measured.csv", "azimuth,elevation,file\n0,0,front.wav\n");
  scratch.write("array.csv", "x,y,pattern\n0,0.02,measured.csv\n0,-0.02,measured.csv\n");
  CHECK(scratch.shell("earfield render regions -i in.wav -o front.wav --set array=array.csv")
            .errors == Has{"is an input"});
}

TEST_CASE("simulate and demo replace only their own files") {
  const Scratch scratch;
  scratch.write("mics.wav", "precious");
  for (const std::string verb : {"demo", "simulate two-talkers"})
    CHECK(scratch.shell("earfield " + verb + " -o .").errors ==
          Has{"mics.wav is not from an earlier run"});
  CHECK(scratch.read("mics.wav") == "precious");

  scratch.write("still.yaml",
                "earfield: 1\nduration: 0.1s\nsources: {a: {signal: white, direction: 0}}");
  scratch.write(
      "moving.yaml",
      "earfield: 1\nduration: 0.1s\nsources: {a: {signal: white, path: [[0, 0, 0], [1, 90, 0]]}}");
  CHECK(scratch.shell("earfield simulate still.yaml -o s && test -e s/dry.yaml").status == 0);
  CHECK(scratch.shell("earfield simulate moving.yaml -o s && test ! -e s/dry.yaml").status == 0);
}

TEST_CASE("an interrupted render leaves the old output") {
  const Scratch scratch;
  scratch.write("in.wav", noise(2, 100000), 48000);
  scratch.write("out.wav", "precious");
  // The input is a pipe that stalls half-way, so the signal is sure to come mid-render.
  const auto outcome = scratch.shell(R"(mkfifo pipe
earfield render roundtrip -i pipe -o out.wav --threads 1 &
exec 3> pipe
head -c 400000 in.wav >&3
kill -TERM $!
exec 3>&-
wait $!)");
  CHECK(outcome.errors == Has{"interrupted"});
  CHECK(scratch.read("out.wav") == "precious");
  CHECK(scratch.files() == 3);
}

TEST_CASE("progress shows on a terminal") {
  const Scratch scratch;
  scratch.write("in.wav", noise(1, 5000), 48000);
  CHECK(scratch
            .shell("script -qec 'earfield render roundtrip -i in.wav -o out.wav --threads 1' "
                   "/dev/null </dev/null")
            .out == Has{"Rendering ["});
}

TEST_CASE("the verbs that describe") {
  const Scratch scratch;
  CHECK(scratch.shell("EARFIELD_SIMD=scalar earfield --version").out == Has{"(scalar kernels)"});
  CHECK(scratch.shell("earfield check regions-binaural").out ==
        Has{"6 channels in, 2 ears out at 48000 Hz, in ticks of 128; latency 896 samples"});
  CHECK(scratch.shell("earfield check binaural --set directions=[0,90,180]").out ==
        Has{"3 channels in"});
  CHECK(scratch.shell("earfield draw regions").out ==
        Has{"n6 -> n7 [label=\" psd: 6 sources, power spectra"});
  CHECK(scratch.shell("earfield nodes wiener").out == Has{"floor: -15dB"});
  CHECK(scratch.shell("earfield graphs").out == Has{"circle-6"});
  CHECK(scratch.shell("earfield graphs regions > mine.yaml && earfield check mine.yaml").status ==
        0);
}

TEST_CASE("the node reference is what the declarations generate") {
  INFO("run: build/earfield nodes --markdown > docs/nodes.md");
  CHECK(Scratch().shell("earfield nodes --markdown").out ==
        File(source_folder() / "docs/nodes.md").text(1));
}

#ifndef __SANITIZE_THREAD__  // these run on oneTBB

TEST_CASE("what simulate writes, render reads") {
  const Scratch scratch;
  const auto outcome = scratch.shell(
      "earfield simulate meeting-room -o s --set duration=0.5 --set array=uma-8 && "
      "earfield render regions-binaural -i s/mics.wav -o ears.wav --set array=s/array.csv --pose "
      "s/pose.csv");
  CHECK(outcome.status == 0);
  CHECK(scratch.sound("s/images/fan.wav").count() == 7);
  CHECK(level(scratch.sound("ears.wav").row(0)) ==
        Near{level(scratch.sound("s/binaural.wav").row(0)), 6});
}

TEST_CASE("the demo does what it says to listen for") {
  const Scratch scratch;
  CHECK(scratch.shell("earfield demo -o d").out == Has{"What to listen for"});
  const auto left_over_right = [&](const std::string& name) {
    // A head casts no shadow in the bass.
    RowBuffer ears = scratch.sound(name);
    std::adjacent_difference(ears.rows().begin(), ears.rows().end(), ears.rows().begin());
    return level(ears.row(0).first(3 * 48000)) - level(ears.row(1).first(3 * 48000));
  };
  CHECK(left_over_right("d/before.wav") == Near{0, 0.1});
  CHECK(left_over_right("d/after.wav") > 3);
  CHECK(scratch.read("d/directions.svg") == Has{"</svg>"});
}

#endif

TEST_CASE("the manual's graphs are valid, and so are the settings that Methods gives") {
  const Scratch scratch;
  for (const std::string page : {"README.md", "docs/graphs.md", "docs/rig.md", "docs/talkers.md",
                                 "docs/faust.md", "docs/filters.md", "docs/methods.md"}) {
    const std::string text = File(source_folder() / page).text(1);
    for (std::size_t start = 0;
         (start = text.find("\nearfield: 1", start + 1)) != std::string::npos;) {
      scratch.write("g.yaml", text.substr(start, text.find("```", start) - start));
      CHECK(scratch.shell("earfield check g.yaml").errors.empty());
    }
  }
  // The last is the separation's steps.
  scratch.write("in.wav", noise(6, 24000), 8000);
  CHECK(scratch
            .shell("earfield render g.yaml -i in.wav -o out.wav --set apart.iterations=1 --tap "
                   "apart=tap.wav")
            .status == 0);
  CHECK(scratch.sound("tap.wav").count() == 3);
  const std::string methods = File(source_folder() / "docs/methods.md").text(1);
  for (const auto& [graph, setting] : {std::pair{"regions", "power.model=centre"},
                                       {"regions-binaural", "regions.power.model=centre"},
                                       {"shotgun-regions", "sparse.within=45deg"},
                                       {"shotgun-binaural", "regions.sparse.within=45deg"}}) {
    CHECK(methods == Has{fmt::format("`--set {}`", setting)});
    CHECK(scratch.shell(fmt::format("earfield check {} --set {}", graph, setting)).status == 0);
  }
}

TEST_CASE(
    "loudspeaker feeds are written with their channel mask, and Faust is loaded only for a "
    "program") {
  const Scratch scratch;
  scratch.write("in.wav", noise(1, 999), 48000);
  scratch.write(
      "pan.yaml",
      text_through(
          "p: {type: place, in: in, directions: [[9, 0]]}, last: {type: pan, in: p, layout: 5.1}"));
  scratch.write("own.yaml", text_through("last: {type: faust, in: in, code: 'process = _;'}"));
  const auto loaded = [&](const std::string& graph) {
    return scratch.shell("LD_DEBUG=files earfield render -i in.wav -o out.wav " + graph).errors;
  };
  CHECK(loaded("own.yaml --set 'last.code=process = *(0);'") == Has{"out.wav is silent"});
  CHECK(loaded("own.yaml") == Has{"libfaust"});
  CHECK(loaded("pan.yaml").find("libfaust") == std::string::npos);
  CHECK(scratch.shell("ffprobe out.wav").errors == Has{" 5.1, "});
}

TEST_CASE("a node is found by the field's word for it") {
  const Scratch scratch;
  for (const auto& [word, type] : {std::pair{"ica", "separate\n"},
                                   {"superdirective", "beamformer\n"},
                                   {"dereverberation", "wpe\n"},
                                   {"crosstalk", "xtc\n"},
                                   {"DOA", "direction-map "}})
    CHECK(scratch.shell(fmt::format("earfield nodes {}", word))
              .out.substr(0, std::string(type).size()) == type);
  CHECK(scratch.shell("earfield nodes ambisonics").out == Has{"\nencode-ambix  "});
  CHECK(scratch.shell("earfield nodes beamfromer").errors == Has{"did you mean 'beamformer'"});
}

}  // namespace
}  // namespace earfield::test::program_test
