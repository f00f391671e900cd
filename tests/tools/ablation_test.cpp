#include <doctest/doctest.h>

#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"
#include "tools/lab/ablation/spectrogram_picture.h"
#include "tools/lab/ablation/summary.h"
#include "tools/lab/ablation/trial.h"

namespace earfield::test::ablation_test {
namespace {

constexpr const char* kStudy = R"(earfield: 1
graph: regions-binaural
sources_at: regions
scenes:
  pair:
    rate: 16000
    duration: 1s
    sources: {a: {signal: pink, direction: 0}, b: {signal: white, direction: 180}}
variants:
  wiener: {grid: {regions: [2, 4]}, published: {pair: {sir-improvement: [1.5, null]}}}
  beams: {bypass: regions.masked}
  swapped: {replace: {regions.masked: gain}}
  ideal: {graph: ideal-binaural, input: dry}
metrics: [sir-improvement, ild-error, latency]
seeds: 2
)";

/// The value in the row of results.csv that starts so.
double result(const std::string& csv, const std::string& start) {
  const std::size_t at = csv.find("\n" + start);
  REQUIRE_MESSAGE(at != std::string::npos, start, " is not in ", csv);
  return std::stod(csv.substr(at + 1 + start.size()));
}

TEST_CASE("results.csv writes a quantity as it is, and guards what a spreadsheet would run") {
  const Run run{.scene_name = "-1+cmd()", .variant_name = "-6dB"};
  CHECK(results_csv({{&run, {{"iacc", -0.5}}}}) == Has{"\n'-1+cmd(),-6dB,"});
}

TEST_CASE(
    "a difference counts by its spread over matched repeats, and takes' seeds are one repeat") {
  SceneSummary::Cell first{.repeats = {{"1", {10}}, {"2", {20}}, {"3", {30}}}};
  const SceneSummary::Cell steady{
      .repeats = {{"1", {11}}, {"2", {21.1, 21.3}}, {"3", {31.1}}, {"4", {0}}}};
  const SceneSummary::Cell erratic{.repeats = {{"1", {19}}, {"2", {15}}, {"3", {35}}}};
  CHECK(steady.difference_from(first).value().low == Near{1.1 - 4.3027 * 0.1 / std::sqrt(3), 1e-4});
  CHECK(erratic.difference_from(first).value().low < 0);
  first.repeats = {{"2", {20}}};
  CHECK(!steady.difference_from(first));
}

TEST_CASE("a run is redone when a file that its Faust program imports has changed") {
  const Scratch scratch;
  scratch.write("mine.faust", "import(\"part.lib\"); process = *(gain);");
  const Run run{.scene = parse_yaml("{sources: {}}", {}),
                .graph = parse_yaml("{nodes: {in: {type: input}, out: {type: output, in: own}, "
                                    "own: {type: faust, in: in, file: " +
                                        scratch / "mine.faust}}}",
                                    {})};
  scratch.write("part.lib", "gain = 1;");
  const std::string before = fingerprint_of(run, {}, catalogue());
  scratch.write("part.lib", "gain = 0.5;");
  CHECK(fingerprint_of(run, {}, catalogue()) != before);
}

TEST_CASE("a spectrogram shows a tone at its height") {
  const Scratch scratch;
  const SpectrogramPicture picture({16000, tone(2000, 16000, 16000)});
  scratch.write("a.png", picture.png);
  const std::string column =
      scratch.shell("ffmpeg -v error -i a.png -vf format=gray,crop=1:ih:99:0 -f rawvideo -").out;
  REQUIRE(column.size() == SpectrogramPicture::kHeight);
  const auto brightest = std::ranges::max_element(column, {}, [](unsigned char c) { return c; });
  CHECK(static_cast<double>(column.end() - brightest) / SpectrogramPicture::kHeight ==
        Near{std::log(2000.0 / 60) / std::log(8000.0 / 60), 0.02});
}

TEST_CASE("a recording may be a folder of takes, each with its own truth") {
  const Scratch scratch;
  REQUIRE(scratch.shell("mkdir takes ears nested nested/a nested/b").status == 0);
  for (const int take : {2, 10}) {
    // In the truth, the right ear is so many dB louder.
    const RowBuffer left = noise(1, 9000, take);
    const RowBuffer truth = stack({left, sum(RowBuffer(1, 9000), left, amplitude_of(take))});
    const std::string own = take == 2 ? "nested/a/" : "nested/b/";
    for (const auto& name : {fmt::format("takes/t{}.wav", take), own + "mics.wav"})
      scratch.write(name, stack({left, left}), 16000);
    for (const auto& name : {fmt::format("ears/t{}.wav", take), own + "head.wav"})
      scratch.write(name, truth, 16000);
  }
  scratch.write("study.yaml", R"({earfield: 1, metrics: icld-error,
      graph: {nodes: {in: {type: input, array: pair}, out: {type: output, in: in}}},
      scenes: {flat: {recording: takes, ears: ears}, nested: {recording: nested, ears: head.wav}}})");
  const auto done = scratch.shell("earfield ablate study.yaml -o out");
  CHECK(done.out == Has{"6.00 ± 5.66"});
  const std::string csv = scratch.read("out/results.csv");
  CHECK(csv == Has{",t2\nflat,graph,1,icld-error,10,"});
  CHECK(result(csv, "nested,graph,1,icld-error,") == Near{2, 1e-3});
  CHECK(scratch.read("out/report.html") == Has{"<summary>t10</summary>"});
  CHECK(scratch.shell("rm ears/t2.wav; earfield ablate study.yaml -o out").errors ==
        Has{"no file for the take 't2'"});
}

TEST_CASE("a study scores each variant, and keeps what is needed to render it again") {
  const Scratch scratch;
  scratch.write("study.yaml", kStudy);
  const auto done = scratch.shell("earfield ablate study.yaml -o out");
  REQUIRE(done.status == 0);
  CHECK(done.out == Has{"wiener, regions=4"});
  const std::string csv = scratch.read("out/results.csv");
  CHECK(csv.starts_with("scene,variant,regions,seed,metric,value,unit,published,version\n"));
  CHECK(csv == Has{",dB,1.5,"});
  const double beams = result(csv, "pair,beams,,1,sir-improvement,");
  CHECK(result(csv, "pair,swapped,,1,sir-improvement,") == beams);
  CHECK(result(csv, "pair,beams,,2,sir-improvement,") != beams);
  CHECK(result(csv, "pair,wiener,4,1,sir-improvement,") > beams + 3);
  CHECK(result(csv, "pair,ideal,,1,ild-error,") < 0.01);

  scratch.write("scene.yaml",
                "earfield: 1\nrate: 16000\nduration: 1s\nsources: {a: {signal: pink, direction: "
                "0}, b: {signal: white, direction: 180}}");
  const std::string run = "out/runs/pair/beams/seed-1/";
  REQUIRE(scratch
              .shell("earfield simulate scene.yaml -o s && earfield render " + run +
                     "graph.yaml -i s/mics.wav -o again.wav")
              .status == 0);
  CHECK((scratch.sound("again.wav") == scratch.sound(run + "output.wav")));
}

TEST_CASE("only what has changed or was left unfinished is done again") {
  const Scratch scratch;
  scratch.write("array.csv", "x,y\n0.04,0\n-0.04,0\n0,0.04\n");
  std::string study = kStudy;
  study.insert(study.find("    rate"), "    array: array.csv\n");
  const auto ablate = [&] {
    scratch.write("study.yaml", study);
    return scratch.shell("earfield ablate study.yaml -o out").errors;
  };
  CHECK(ablate() == Has{"10 runs, of which 0 had"});
  CHECK(ablate() == Has{"of which 10 had"});
  scratch.shell("echo '{\"finger' > out/runs/pair/beams/seed-2/result.json");
  CHECK(ablate() == Has{"of which 9 had"});
  study.replace(study.find("[2, 4]"), 6, "[2, 3]");
  CHECK(ablate() == Has{"of which 8 had"});
  scratch.write("array.csv", "x,y\n0.05,0\n-0.04,0\n0,0.04\n");
  CHECK(ablate() == Has{"of which 0 had"});
}

TEST_CASE("a run is done again for a file in the home folder, a polar table, or a pinned array") {
  const Scratch scratch;
  scratch.write("polar.csv", "angle,gain\n0,0\n180,-10\n");
  std::string array = "x,y,pattern\n";
  for (const Microphone& m : circle_of(6, 0.1))
    array += fmt::format("{},{},polar.csv\n", m.position.x, m.position.y);
  scratch.write("array.csv", array);
  scratch.write("take.wav", noise(6, 4000), 16000);
  const auto ablate = [&](const std::string& variant) {
    scratch.write("s.yaml",
                  "earfield: 1\ngraph: regions-binaural\nmetrics: [iacc]\nscenes: {a: {recording: "
                  "~/take.wav, array: array.csv}}\nvariants: {v: " +
                      variant + "}");
    return scratch.shell("HOME=$PWD earfield ablate s.yaml -o out").errors;
  };
  ablate("{}");
  CHECK(ablate("{}") == Has{"of which 1 had"});
  scratch.write("take.wav", noise(6, 4000, 2), 16000);
  CHECK(ablate("{}") == Has{"of which 0 had"});
  scratch.write("polar.csv", "angle,gain\n0,0\n180,-20\n");
  CHECK(ablate("{}") == Has{"of which 0 had"});
  CHECK(ablate("{set: {array: circle-6}}") == Has{"of which 0 had"});
}

TEST_CASE("a recording is taken as render takes it: mapped by its array, and mended aloud") {
  const Scratch scratch;
  RowBuffer take = noise(3, 4000);
  take[0][9] = NAN;
  scratch.write("take.wav", take, 16000);
  scratch.write("odas.cfg",
                "mapping: {map: (3, 2);};\ngeneral: {mics = ({mu = (0.0, 0.02, 0.0);}, {mu = (0.0, "
                "-0.02, 0.0);});};");
  scratch.write("s.yaml",
                "earfield: 1\ngraph: regions\nmetrics: [latency]\nscenes: {a: {recording: "
                "take.wav, array: odas.cfg}}");
  CHECK(scratch.shell("earfield ablate s.yaml -o out").errors == Has{"took 1 sample as zero"});
  REQUIRE(scratch.shell("earfield render regions -i take.wav -o direct.wav --set array=odas.cfg")
              .status == 0);
  CHECK(error(scratch.sound("out/runs/a/regions/seed-1/output.wav"), scratch.sound("direct.wav")) <
        -100);
}

TEST_CASE("a mean over fewer seeds says so") {
  const Run run;
  const auto scenes = summarise({{&run, {{"iacc", 0.5}}}, {&run, {}}, {&run, {{"iacc", 0.5}}}});
  CHECK(scenes[0].rows[0].cells.at("iacc").text() == "0.500 (2 of 3)");
}

TEST_CASE("a scene keeps a seed of its own; silence and missing feeds fail their runs") {
  const Scratch scratch;
  scratch.write("s.yaml", R"(earfield: 1
graph: regions-binaural
scenes: {a: {rate: 16000, duration: 0.3s, sources: {a: {signal: pink, direction: 40}}}}
variants:
  seeded: {grid: {scene.seed: [5, 6]}}
  silent: {graph: {nodes: {in: {type: input}, off: {type: mix, in: in, matrix: [[0, 0, 0, 0, 0, 0]]}, out: {type: output, in: off}}}}
  lopsided:
    input: ears
    graph: {nodes: {in: {type: input}, two: {type: xtc, in: in}, one: {type: select, in: two, channels: [1]}, out: {type: output, in: one}}}
metrics: [iacc]
)");
  const std::string errors = scratch.shell("earfield ablate s.yaml -o out").errors;
  CHECK(errors == Has{"the output is silent"});
  CHECK(errors == Has{"2 loudspeakers, but the graph gives 1 feed"});
  const std::string csv = scratch.read("out/results.csv");
  CHECK(result(csv, "a,seeded,5,1,iacc,") != result(csv, "a,seeded,6,1,iacc,"));
}

TEST_CASE("shards under GNU parallel merge into a single run's result") {
  const Scratch scratch;
  scratch.write("study.yaml", kStudy);
  REQUIRE(scratch.shell("earfield ablate study.yaml -o single --jobs 1").status == 0);
  REQUIRE(
      scratch.shell("HOME=. parallel earfield ablate study.yaml -o part{} --shard {}/3 ::: 1 2 3")
          .status == 0);
  CHECK(scratch
            .shell("earfield ablate study.yaml -o merged --merge part1 --merge part2 --merge part3")
            .errors == Has{"10 runs, of which 10 had"});
  CHECK(scratch.read("merged/results.csv") == scratch.read("single/results.csv"));
  CHECK(scratch.shell("earfield ablate study.yaml -o x --shard 4/3").errors ==
        Has{"K from 1 to N"});
}

TEST_CASE("a failed variant loses no other, and names stay text and inside the folder") {
  const Scratch scratch;
  std::string study = kStudy;
  study.insert(study.find("  beams"),
               "  broken: {set: {floor: loud}}\n  '=1+1,\"<b>': {}\n  ../../../up: {}\n");
  scratch.write("study.yaml", study);
  const auto done = scratch.shell("earfield ablate study.yaml -o out");
  CHECK(done.status == 2);
  CHECK(done.errors == Has{"'broken' in 'pair': study.yaml:11"});
  CHECK(result(scratch.read("out/results.csv"), "pair,\"'=1+1,\"\"<b>\",,1,latency,") > 0);
  CHECK(scratch.read("out/report.html").find("<b>") == std::string::npos);
  CHECK(scratch.files() == 2);
}

TEST_CASE("measured responses and recordings serve as scenes") {
  const Scratch scratch;
  scratch.write("near.wav", stack({click(9, 0), sum(RowBuffer(1, 9), click(9, 3), 0.5)}), 16000);
  scratch.write("far.wav", stack({sum(RowBuffer(1, 9), click(9, 2), 0.5), click(9, 0)}), 16000);
  const RowBuffer sources = noise(2, 16000);
  scratch.write("sources.wav", sources, 16000);
  scratch.write("study.yaml", R"(earfield: 1
graph: roundtrip
scenes:
  measured: {rate: 16000, duration: 2s, sources: {a: {signal: white, response: near.wav}, b: {signal: white, response: far.wav}}}
  recorded: {recording: sources.wav, sources: sources.wav}
metrics: [si-sdr]
)");
  REQUIRE(scratch.shell("earfield ablate study.yaml -o out").status == 0);
  CHECK(result(scratch.read("out/results.csv"), "measured,roundtrip,1,si-sdr,") == Near{6.02, 0.2});
  CHECK(result(scratch.read("out/results.csv"), "recorded,roundtrip,1,si-sdr,") > 100);
}

TEST_CASE("a mistake in a study is refused before anything runs") {
  const Scratch scratch;
  const auto cause = [&](const std::string& text) {
    return refusal([&] {
      Study::load(
          scratch.write("s.yaml", "earfield: 1\ngraph: regions\nscenes: {a: two-talkers}\n" + text),
          *catalogue().stock);
    });
  };
  CHECK(cause("metrics: [si-sdt]") ==
        Has{"s.yaml:4:11: unknown metric 'si-sdt'; did you mean 'si-sdr'?"});
  CHECK(cause("variants: {v: {scenes: b}}") == Has{"no scene 'b'"});
  CHECK(cause("grid: {regions: 4}") == Has{"a list of values"});
  CHECK(cause("grid: {regions: [4, 4]}") == Has{"twice"});
  CHECK(cause("grid: {a: &n [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], b: *n, c: *n, d: *n, e: *n, f: *n}") ==
        Has{"20000 runs at most"});
}

TEST_CASE("every run of every stock study has a graph and a scene that load") {
  for (const std::string& name : catalogue().stock->names(kStudies)) {
    const Study study = Study::load(name, *catalogue().stock);
    for (const Run& run : study.runs) {
      if (run.seed == 1)
        CHECK(refusal([&] { fingerprint_of(run, study.metrics, catalogue()); }) == "(accepted)");
    }
  }
}

TEST_CASE("a scene's errors and shuffle come from its seed, and leave its description alone") {
  const std::string text =
      "duration: 0.1s\nerrors: {gain: 1dB}\nshuffle: 10deg\narray: uma-16\nsources: {a: {signal: "
      "tone, direction: 90}}";
  const Scene scene = scene_of(text);
  const RowBuffer mics = simulate(scene).microphones;
  double spread = 0;
  for (int m = 0; m < 16; ++m) spread += std::pow(level(middle(mics.row(m))) + 26, 2) / 16;
  CHECK(std::sqrt(spread) == Near{1, 0.45});
  CHECK(scene.sources[0].at(0) == scene_of(text).sources[0].at(0));
  CHECK(scene.sources[0].at(0) != scene_of(text, {"seed=2"}).sources[0].at(0));
}

TEST_CASE("an error in the head's orientation turns the head that hears the loudspeakers") {
  const std::string text =
      "duration: 0.2s\narray: pair\nsources: {a: {signal: white, direction: 0}}";
  Scene scene = scene_of(text, {"errors.orientation=10deg"});
  CHECK(scene.orientation_error != Rotation());
  CHECK(scene_of(text).orientation_error == Rotation());
  scene.orientation_error = Rotation::from({60});
  const RowBuffer ears = play_back(scene, {kFront}, noise(1, scene.dry.width()));
  CHECK(level(ears.row(1)) > level(ears.row(0)) + 6);
}

}  // namespace
}  // namespace earfield::test::ablation_test
