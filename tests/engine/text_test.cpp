#include "engine/io/files.h"
#include "engine/text/units.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"

namespace earfield::test::text_test {
namespace {

TEST_CASE("quantities take their measure's units and no others") {
  CHECK(*parse_quantity("21.3ms", Measure::duration, 48000) == Near{0.0213, 1e-12});
  CHECK(*parse_quantity("96 samples", Measure::duration, 48000) == Near{0.002, 1e-12});
  CHECK(*parse_quantity("-15dB", Measure::level, 1) == -15);
  CHECK(*parse_quantity("0.1x", Measure::level, 1) == Near{-20, 1e-12});
  CHECK(*parse_quantity("3.14159265rad", Measure::angle, 1) == Near{180, 1e-6});
  CHECK(*parse_quantity("+010", Measure::none, 1) == 10);
  for (const char* text : {"3dB", "", "ms", ".nan", "inf", "1,5", "--1", "1e999"}) {
    CHECK_FALSE(parse_quantity(text, Measure::duration, 48000));
  }
}

TEST_CASE("a near miss gets one suggestion, and a far one the whole list") {
  CHECK(suggestion("mvrd", {"delay-and-sum", "mvdr"}) == "did you mean 'mvdr'?");
  CHECK(suggestion("capon", {"delay-and-sum", "mvdr"}) == "choose from delay-and-sum and mvdr");
}

TEST_CASE("text reads the same however it was saved") {
  using namespace std::string_literals;
  const Scratch scratch;
  for (const auto& bytes :
       {"a\nb"s, "a\r\nb"s, "a\rb"s, "\ufeffa\nb"s, "\xff\xfe\x61\0\n\0b\0"s, "\0a\0\n\0b"s}) {
    CHECK(File(scratch.write("file", bytes)).text(1) == "a\nb");
  }
  CHECK(refusal([&] { File(scratch.write("file", "RIFF\0\0\0"s)).text(1); }) ==
        Has{"not a text file"});
  CHECK(refusal([&] { File("/dev/zero").text(1); }) == Has{"larger than the limit"});
}

}  // namespace
}  // namespace earfield::test::text_test
