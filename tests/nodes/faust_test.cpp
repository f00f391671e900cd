#include <doctest/doctest.h>

#include "engine/io/faust_compiler.h"
#include "engine/io/flat_yaml.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::faust_test {
namespace {

/// `code` has no single quotes.
std::string node(const std::string& code, const std::string& more = "in: in") {
  return fmt::format("{{type: faust, code: '{}', {}}}", code, more);
}

RowBuffer on_samples(const std::string& code, const RowBuffer& input) {
  return run(through("last: " + node(code)), input);
}

/// `nodes` go from `s`, the spectra, to `f`.
Graph on_spectra(const std::string& nodes) {
  return through("s: {type: stft, in: in, window: 1024samples}, last: {type: istft, in: f}, " +
                 nodes);
}

RowBuffer scaled(const RowBuffer& sound, double gain) { return sum(sound, sound, gain - 1); }

Names alarms_of(const Graph& graph, const RowBuffer& input) {
  Names warnings;
  const RowBuffer output =
      render_in_memory(graph, input.rows(), 48000,
                       {.warn = [&](const std::string& text) { warnings.push_back(text); }})[0];
  CHECK(all_finite(output));
  return warnings;
}

TEST_CASE("a Faust program takes each channel by itself, or all at once") {
  const RowBuffer input = noise(2, 1000);
  const RowBuffer late = on_samples("process = @(100);", input);
  const RowBuffer mixed = on_samples("process = -;", input);
  REQUIRE(mixed.count() == 1);
  for (int n = 100; n < 1000; n += 37) {
    CHECK(late[1][n] == input[1][n - 100]);
    CHECK(mixed[0][n] == input[0][n] - input[1][n]);
  }
  CHECK(refusal_of("last: " + node("process = -;"), 3) ==
        Has{"has 3 channels, but the program takes 2 inputs"});
  CHECK(on_samples(R"(declare latency "100"; process = @(100);)", input) == input);
}

TEST_CASE("its controls are parameters, which outlast an edit of the program") {
  const std::string gain = R"(pow(10, hslider("my level [unit:dB]", 0, -40, 6, 0.1) / 20))";
  const std::string first =
      "last: " + node("process = *(" + gain + R"() * (1 - checkbox("bypass"));)");
  CHECK(refusal([&] { run(through(first, {"last.my_levle=1"}), noise(1, 9)); }) ==
        Has{"did you mean 'my_level'?"});
  CHECK(refusal([&] { run(through(first, {"last.my_level=7"}), noise(1, 9)); }) ==
        Has{"-40 to 6 dB"});
  CHECK(peak_of(run(through(first, {"last.bypass_2=true"}), noise(1, 999)).rows()) == 0);

  Processor processor(catalogue(), {.text = text_through(first)}, {.channels = 1, .block = 128});
  const RowBuffer input = tone(1000, 48000, 128 * 300);
  const RowBuffer output = play(processor, input, 128, [&](int frame) {
    if (frame == 128 * 100) processor.set("last.my_level", "0.5x");
  });
  CHECK(error(output.row(0).last(1000), scaled(input, 0.5).row(0).last(1000)) < -100);
  CHECK(splatter(middle(output.row(0)), 1000, 48000) < -40);
  CHECK(run(graph_of(flat_yaml(processor.graph(), processor.plan(), "")), input)[0][12] ==
        Near{0.5, 1e-6});

  const Step* before = processor.plan().find("last");
  processor.swap({.text = text_through(first)});
  CHECK(processor.plan().find("last") == before);
  processor.swap(
      {.text = text_through("last: " +
                            node(R"(process = *(nentry("a", -1, -1, 1, 1) * )" + gain + ");"))});
  CHECK(error(play(processor, input, 128).row(0).last(1000),
              scaled(input, -0.5).row(0).last(1000)) < -100);
}

TEST_CASE("a Wiener filter in Faust is the built-in one") {
  const std::string start =
      "m: {type: input, in: in, array: circle-6}, s: {type: stft, in: m}, b: {type: beamformer, "
      "in: s}, "
      "p: {type: psd-inversion, in: b}, last: {type: istft, in: f}, f: ";
  const std::string code = R"(declare total "2"; process(re, im, own, all) = re * gain, im * gain
                              with { gain = max(0.25, own / all); };)";
  const RowBuffer input = noise(6, 6000);
  CHECK(error(run(through(start + node(code, "in: [b, p]")), input),
              run(through(start + "{type: wiener, in: [b, p], floor: 0.25x}"), input)) < -100);
}

TEST_CASE("along the bins it knows the frequency, and its state is the last frame's") {
  const RowBuffer low = tone(1000, 48000, 9000);
  const std::string pass = "process = *(g), *(g) with { g = earfield.hertz < 2000; };";
  CHECK(error(middle(run(on_spectra("f: " + node(pass, "in: s")), sum(low, tone(6000, 48000, 9000)))
                         .row(0)),
              middle(low.row(0))) < -60);

  const RowBuffer input = noise(2, 6000);
  const RowBuffer late = run(
      on_spectra("f: " + node(R"(declare state "2"; process(a, b, c, d) = c, d, a, b;)", "in: s")),
      input);
  CHECK(error(late.row(1).subspan(2512, 2000), input.row(1).subspan(2000, 2000)) < -100);

  // Spectra to powers, and those back as a gain of |x|^2 / |x|^2.
  const Graph both = on_spectra(
      "p: " + node(R"(declare output "power"; process = ^(2) + ^(2);)", "in: s") + ", f: " +
      node("process(a, b, p) = a * g, b * g with { g = (a * a + b * b) / p; };", "in: [s, p]"));
  CHECK(error(run(both, input), input) < -100);
  CHECK(alarms_of(both, RowBuffer(2, 3000)).empty());
  CHECK(refusal([&] { run(on_spectra("f: " + node("process = +;", "in: s")), input); }) ==
        Has{"declare output"});
}

TEST_CASE("what is not finite is silenced and reported, and no index or division can crash it") {
  const RowBuffer input = noise(1, 3000);
  CHECK(joined(alarms_of(through("last: " + node("process = + ~ *(2);")), input), "") ==
        Has{"node 'last' gave NaN"});
  CHECK(alarms_of(through("last: " + node("process = @(1000) : sqrt(0 - abs(_));")), click(3000, 0))
            .size() == 1);
  // Faust takes the sine to be within 1, and so sees no need to check; but of a NaN it is none.
  const std::string wild =
      R"(process(x) = x @ int(abs(sin(sqrt(x))) * 9), rwtable(8, 0.0, int(abs(sin(sqrt(x))) * 7), x, int(x * 1e30)),
      int(x * 1e30) % int(x) / 1e10, int(x * 1e30) % int(x - 1) / 1e10, (1 << int(x * 999)) / 1e10 :> _;)";
  CHECK(alarms_of(through("last: " + node(wild)), input).empty());
}

TEST_CASE("an error names its file and line, and a program can do nothing but make sound") {
  const Scratch scratch;
  const std::string file =
      scratch.write("mine.dsp", "import(\"parts.lib\");\nprocess = half : twice;");
  scratch.write("parts.lib", "half = *(0.5);\n");
  const std::string nodes = "last: {type: faust, in: in, file: " + file + "}";
  CHECK(refusal_of(nodes) == Has{"mine.dsp:2: undefined symbol : twice"});
  scratch.write("parts.lib", "half = *(0.5);\n\ntwice = *(2;\n");
  CHECK(refusal_of(nodes) == Has{"parts.lib:3: syntax error"});
  for (const double factor : {2, 4}) {
    scratch.write("parts.lib", fmt::format("half = *(0.5); twice = *({});", factor));
    CHECK(run(through(nodes), noise(1, 500)) == scaled(noise(1, 500), factor / 2));
  }
  REQUIRE(
      scratch.shell("mkdir 'a\"b' && mv parts.lib 'a\"b' && ln -s 'a\"b' link && cp mine.dsp link")
          .status == 0);
  CHECK(run(through("last: {type: faust, in: in, file: " + scratch / "link/mine.dsp}"),
            noise(1, 500)) == scaled(noise(1, 500), 2));
  for (const auto& [code, cause] :
       {std::pair{R"(process = ffunction(float system(float), "", "");)",
                  "foreign function 'system'"},
        {R"(process = +(fvariable(int environ, ""));)", "foreign variable 'environ'"},
        {R"(process = 0, _ : soundfile("a", 1) : !, !, _;)", "'soundfile' is not allowed"},
        {"process = *(earfield.hertz);", "undefined symbol : hertz"},
        {"process = @(200000000);", "more than 256 MB"},
        {R"(declare a "\"; process = _;)", "backslash"}})
    CHECK(refusal_of("last: " + node(code)) == Has{cause});
}

TEST_CASE("a compile ends at its limits of time and memory") {
  const FaustSource endless{"process = par(i, 10000000, _) :> _;", "mine", "", 48000};
  CHECK(refusal([&] { compile_faust(endless, {.processor_seconds = 1}); }) ==
        Has{"mine: it takes more than 1 s"});
  const FaustSource large{"process = rdtable(60000000, 1.0, int(_));", "mine", "", 48000};
  CHECK(refusal([&] { compile_faust(large, {.megabytes = 150}); }) == Has{"mine: "});
}

}  // namespace
}  // namespace earfield::test::faust_test
