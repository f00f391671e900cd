#include "tools/lab/listening/listening_test.h"

#include <doctest/doctest.h>

#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"
#include "tools/lab/listening/listening_report.h"
#include "tools/lab/listening/presentation.h"

namespace earfield::test::listening_test {
namespace {

/// Each stimulus is one frame, which holds its number: 0 for the reference, then the variants.
std::vector<ListeningItem> numbered(int variants) {
  const auto stimulus = [](const std::string& label, int number) {
    Stimulus one{label, "x" + label, RowBuffer(2, 1)};
    one.sound[0][0] = static_cast<float>(number);
    return one;
  };
  ListeningItem item{"hall, \"wet\"", "", 48000, stimulus("truth", 0)};
  for (int v = 1; v <= variants; ++v) item.variants.push_back(stimulus(fmt::format("v{}", v), v));
  return {item};
}

std::vector<int> numbers_due(ListeningTest& test, const std::string& session) {
  const ListeningTest::Turn turn = test.turn(session);
  std::vector<int> numbers(turn.stimuli);
  for (int i = 0; i < turn.stimuli; ++i)
    numbers[i] = static_cast<int>(test.sound(session, turn.number, i)[0][0]);
  return numbers;
}

std::string report_of(const Scratch& scratch,
                      const std::set<std::string>& marks = {"xtruthtruth", "xv1v1", "xv2v2"}) {
  return listening_html(read_answers(scratch.folder()), marks);
}

TEST_CASE("confidence intervals are those of the tables") {
  // t is 4.303 for two degrees of freedom; and 9 of 10 is the textbooks' 0.555 to 0.997.
  CHECK(mean_interval(std::array{1.0, 2.0, 3.0}).high == Near{2 + 4.3027 / std::sqrt(3), 1e-3});
  CHECK(share_interval(9, 10).low == Near{0.555, 1e-3});
  CHECK(share_interval(9, 10).high == Near{0.9975, 1e-3});
  CHECK(share_interval(0, 10).high == Near{1 - std::pow(0.025, 0.1), 1e-6});
  for (const auto& [right, trials] : {std::pair{258, 260}, {484, 500}, {2000, 4000}})
    CHECK(share_interval(right, trials).low == Near{1.0 * right / trials - 0.02, 0.005});
  CHECK(chance_by_guessing(9, 10) == Near{11.0 / 1024, 1e-9});
}

TEST_CASE("anchors meet BS.1534, and clips are matched by BS.1770's loudness, not their power") {
  const RowBuffer anchor = low_passed(stack({click(4000, 2000), click(4000, 2000)}), 3500, 48000);
  const auto gain = [&](double hertz) {
    return decibels(std::norm(transform_at(anchor.row(1), hertz, 48000)));
  };
  CHECK(gain(3500) == Near{0, 0.1});
  CHECK(gain(4000) < -25);
  CHECK(gain(4500) < -50);
  CHECK(anchor[0][2000] == peak_of(anchor.rows()));

  // A sine of 1 kHz in both ears reads as its peak level, and one of 10 kHz 3.3 dB higher.
  RowBuffer low = stack(std::vector(2, tone(997, 48000, 96000)));
  RowBuffer high = stack(std::vector(2, tone(10000, 48000, 99000)));
  present_alike({&low, &high}, 48000);
  CHECK(high.width() == 96000);
  CHECK(level(middle(low.row(0))) == Near{-26 - 3.01, 0.1});
  CHECK(level(middle(high.row(0))) == Near{-26 - 3.01 - 3.35, 0.1});
  RowBuffer spike = sum(low, stack(std::vector(2, click(96000, 9000))), 2);
  present_alike({&low, &spike}, 48000);
  CHECK(peak_of(spike.rows()) < 1);
  CHECK(level(middle(low.row(0))) == Near{level(spike.row(0).subspan(24000, 48000)), 0.5});
}

TEST_CASE("variants that separate all play the first source, in whichever output it is") {
  const Scratch scratch;
  scratch.write("study.yaml", R"({earfield: 1, metrics: latency, input: dry,
      graph: {nodes: {in: {type: input}, pick: {type: select, in: in}, out: {type: output, in: pick}}},
      scenes: {two: {scene: two-talkers, rate: 16000}}, grid: {scene.duration: [1s, 2s]},
      variants: {plain: {}, swapped: {set: {pick.channels: [2, 1]}}}})");
  const Study study = Study::load(scratch / "study.yaml", *catalogue().stock);
  const auto outcomes = run_study(
      study, catalogue(),
      {.folder = scratch.folder(), .warn = ignore_warning, .progress = [](double /*done*/) {}});
  const auto items = listening_items(summarise(outcomes), scratch.folder(), {.reference = "plain"});
  REQUIRE(items.size() == 2);
  for (const ListeningItem& item : items) CHECK(item.variants.at(0).sound == item.reference.sound);
}

TEST_CASE("scripted MUSHRA ratings come back under their variants, less a careless listener's") {
  const Scratch scratch;
  ListeningTest test(numbered(2), {.repeats = 4, .folder = scratch.folder()});
  std::set<std::vector<int>> orders;
  for (const auto& [listener, ratings] : {std::pair{"=a", std::array{100, 70, 20}},
                                          {"b", {100, 80, 20}},
                                          {"c", {100, 90, 20}},
                                          {"careless", {50, 0, 100}}}) {
    const std::string session = test.start(listener);
    for (int trial = 1; trial <= 4; ++trial) {
      const std::vector<int> numbers = *orders.insert(numbers_due(test, session)).first;
      CHECK(numbers[0] == 0);
      CHECK(refusal([&] {
              test.answer(session, trial, {99, 99, 99});
            }) == Has{"at least one at 100"});
      test.answer(session, trial, {ratings[numbers[1]], ratings[numbers[2]], ratings[numbers[3]]});
      CHECK(refusal([&] {
              test.answer(session, trial, {100, 0, 0});
            }) == Has{"not the one that is due"});
    }
  }
  CHECK(orders.size() > 3);
  CHECK(test.finished() == 4);
  CHECK(scratch.read("answers.csv") == Has{",'=a,mushra,1,"});
  CHECK(report_of(scratch) == Has{"<th>v1<td>80.0<td>55.2 to 100.0<td>3"});
  CHECK(report_of(scratch) == Has{"15% of trials: careless."});
  CHECK(report_of(scratch, {"xtruthtruth", "xv1v2", "xv2v2"}) == Has{"Left out: 16 answers"});
  CHECK(ListeningTest(numbered(12), {}).trials() == 2);
}

TEST_CASE(
    "in ABX one who hears is always right, one who always says A is not, and answers outlast a "
    "spreadsheet") {
  const Scratch scratch;
  ListeningTest test(numbered(2), {ListeningTest::Method::abx, 40, scratch.folder()});
  const std::string session = test.start("a");
  for (int trial = 1; trial <= 80; ++trial) {
    const std::vector<int> numbers = numbers_due(test, session);
    const bool audible = numbers[1] + numbers[2] == 1;
    test.answer(session, trial, {audible && numbers[0] == numbers[2] ? 2 : 1});
    if (trial == 40)
      REQUIRE(
          scratch
              .shell(R"(sed -i 's/,/;/g; s/hall;/hall,/; s/$/\r/; 1s/^/\xef\xbb\xbf/' answers.csv)")
              .status == 0);
  }
  CHECK(report_of(scratch) == Has{"<th>v1<td>40 of 40<td>91.2 to 100.0<td>9.1e-13"});
  const auto lucky = std::ranges::count_if(
      read_answers(scratch.folder()),
      [](const Answer& answer) { return answer.variant == "v2" && answer.value == 1; });
  CHECK(static_cast<double>(lucky) == Near{20, 10});
  scratch.write("answers.csv", scratch.read("answers.csv") + "1,now,a,abx\n");
  CHECK(refusal([&] { report_of(scratch); }) == Has{"answers.csv:82: the row is cut short"});
}

}  // namespace
}  // namespace earfield::test::listening_test
