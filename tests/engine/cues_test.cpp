#include <random>

#include "engine/host/show/cue_book.h"
#include "engine/host/show/graph_editor.h"
#include "engine/host/show/stored_graph.h"
#include "tests/support/checks.h"
#include "tests/support/signals.h"
#include "tests/support/stage.h"

namespace earfield::test::cues_test {
namespace {

/// Version 1, which every later Earfield must read.
constexpr const char* kFirstVersion = R"(earfield: 1
midi:
  - {control: trim.gain, channel: 2, cc: 7}
  - {control: next, note: 36}
  - {control: focus.width, bend: true}
cues:
  - name: Overture   # a remark
    values: {trim.gain: -6dB, object/1/azimuth: own}
  - number: 5
    name: Solo
    fade: 500ms
    graph: {file: binaural, set: [gain=-3dB], text: "earfield: 1\n"}
  - graph: array-binaural
)";

TEST_CASE("a cue file of version 1 is read whole") {
  const CueList list = CueList::parse(kFirstVersion, "cues.yaml");
  using enum MidiKnob::Kind;
  CHECK(list.midi == std::vector<MidiBinding>{{{controller, 2, 7}, "trim.gain"},
                                              {{note, 1, 36}, "next"},
                                              {{pitch_bend, 1, 0}, "focus.width"}});
  CHECK(list.find("1").values == Settings{{"trim.gain", "-6dB"}, {"object/1/azimuth", "own"}});
  CHECK_FALSE(list.find("Overture").graph.has_value());
  CHECK(list.find("Solo").fade_seconds == 0.5);
  CHECK(same_graph(list.find("5").graph.value(), {"binaural", "earfield: 1\n", {"gain=-3dB"}}));
  CHECK(list.find("6").graph.value().name == "array-binaural");
  CHECK(refusal([&] { list.find("Sola"); }) == Has{"did you mean 'Solo'?"});
}

TEST_CASE("a mistake in a cue file is named at its place") {
  const auto refused = [](const std::string& text) {
    return refusal([&] { CueList::parse("earfield: 1\n" + text, "cues.yaml"); });
  };
  CHECK(refused("cues: [{fdae: 2}]") == Has{"cues.yaml:2:9: unknown key 'fdae'"});
  CHECK(refused("cues: [{fade: -1}]") == Has{"a fade takes 0 to"});
  CHECK(refused("cues: [{number: 2}, {number: 1}, {}]") == Has{"two cues have the number 2"});
  CHECK(refused("cues: {a: 1}") == Has{"is a list"});
  CHECK(refused("cues: [{values: {a.b: [1]}}]") == Has{"one value"});
  CHECK(refused("cues: [{graph: {flie: a}}]") == Has{"a graph is a file"});
  CHECK(refused("midi: [{control: a, cc: 128}]") == Has{"0 to 127"});
  CHECK(refused("midi: [{control: a}]") == Has{"one of 'cc'"});
  CHECK(refusal([] { CueList::parse("earfield: 2", "c.yaml"); }) == Has{"version 2"});
}

TEST_CASE("any name and any graph's text come back from a cue file, and from an automation file") {
  const Names pieces{"a",  " ", "  ", "\n", "\n\n", "#", " # ", "\"",  "'",  "\\", ": ",
                     "- ", ",", ";",  "{",  "null", "é", "\t",  "---", "*x", "&"};
  std::mt19937 random(1);
  const auto text = [&] {
    std::string made;
    for (auto left = random() % 8; left > 0; --left) made += pieces[random() % pieces.size()];
    return made;
  };
  const Scratch scratch;
  for (int trial = 0; trial < 300; ++trial) {
    const YamlSource graph{"binaural", text() + (trial % 2 == 0 ? "\n" : ""), {"paths=[a, b]"}};
    CueList list;
    for (const int number : {1, 2}) list.put({number, text(), 1.5, graph, {{"a.b", "-3dB"}}});
    const std::string yaml = list.yaml({});
    INFO(yaml);
    const CueList again = CueList::parse(yaml, "cues.yaml");
    REQUIRE(again.cues.size() == 2);
    REQUIRE(again.cues[1].name == list.cues[1].name);
    REQUIRE(again.cues[1].graph.value().text == graph.text);
    const std::string table =
        automation_header() + automation_row({1, {"graph", ""}, 2, graph}, {});
    REQUIRE(same_graph(
        read_automation(scratch.write("a.csv", table), ignore_warning).at(0).graph.value(), graph));
  }
}

TEST_CASE("a stored graph finds its files after the show's folder has moved") {
  const Scratch scratch;
  std::filesystem::create_directories(scratch / "old/cues");
  const auto here = [](const std::string& path) {
    return std::filesystem::proximate(path).string();
  };
  CueList list;
  list.put({.number = 1,
            .graph = {{here(scratch.write("old/rig.yaml", "x")),
                       "x",
                       {"hrtf=" + here(scratch.write("old/me.sofa", "x")), "array=uma-8"}}}});
  scratch.write("old/cues/c.yaml", list.yaml(scratch / "old/cues"));
  std::filesystem::rename(scratch / "old", scratch / "new");
  const YamlSource found = CueList::read(scratch / "new/cues/c.yaml").cues[0].graph.value();
  CHECK(found.name == here(scratch / "new/rig.yaml"));
  CHECK(found.settings == Names{"hrtf=" + here(scratch / "new/me.sofa"), "array=uma-8"});
}

TEST_CASE("the cue book loses neither an edit by hand, nor its comments, nor a broken file") {
  const Scratch scratch;
  CHECK(refusal([&] { const CueBook lost(scratch / "typo/c.yaml", ignore_warning); }) ==
        Has{"there is no such folder"});
  CueBook book(scratch / "c.yaml", ignore_warning);
  const auto add = [&](int number) { book.change([&](CueList& list) { list.put({number}); }); };
  add(9);
  add(10);
  CHECK(scratch.files() == 1);
  scratch.write("c.yaml", kFirstVersion);
  add(7);
  CHECK(CueList::read(scratch / "c.yaml").cues.size() == 4);
  CHECK(scratch.read("c.1.yaml") == kFirstVersion);
  scratch.write("c.yaml", "earfield: 1\ncues: [");
  CHECK(refusal([&] { add(8); }) == Has{"must be mended first"});
  CHECK(scratch.read("c.yaml") == "earfield: 1\ncues: [");
  CHECK(book.list().cues.size() == 4);
}

TEST_CASE("an edit is saved letter for letter, and never over a file that has changed") {
  Stage stage("last: {type: gain, in: in}", {});
  const GraphEditor editor(stage.graph, {});
  const GraphEditor::Source first = editor.read();
  const std::string edited =
      "# mine\n" + text_through("last:   {type: gain, in: in, gain: -6dB}") + "  # and this\n";
  CHECK(refusal([&] { editor.apply("earfield: 1\nnodes:\n  a: {type: gian}", first.revision); }) ==
        Has{"rig.yaml:3:13: node 'a'"});
  CHECK(editor.read().text == first.text);
  editor.apply(edited, first.revision);
  CHECK(stage.scratch.read("rig.yaml") == edited);
  CHECK(stage.graph.desk().reading("last.gain")->value == -6);
  CHECK_FALSE((stage.graph.poll() || stage.graph.poll()));
  CHECK(refusal([&] { editor.apply(first.text, first.revision); }) == Has{"has changed since"});

  // Someone saves it while the edit is being checked.
  const GraphEditor overtaken(stage.graph, [&](const std::function<void()>& check) {
    check();
    stage.scratch.write("rig.yaml", "# theirs\r\n" + first.text);
  });
  CHECK(refusal([&] { overtaken.apply(first.text, editor.read().revision); }) ==
        Has{"has changed"});
  CHECK(stage.scratch.read("rig.yaml").starts_with("# theirs"));
  editor.apply("# ours\n" + first.text, editor.read().revision);
  CHECK(stage.scratch.read("rig.yaml").starts_with("# ours\r\n"));
}

TEST_CASE(
    "an edit may name the rig's own files and the stock, and cannot tell whether others exist") {
  Stage stage("last: {type: gain, in: in}", {});
  stage.scratch.write("given.wav", click(8, 0), 48000);
  stage.save("last: {type: convolve, in: in, file: given.wav}");
  stage.graph.reload();
  const GraphEditor editor(stage.graph, {});
  const auto refused = [&](const std::string& nodes) {
    return refusal([&] { editor.check(text_through(nodes)); });
  };
  CHECK(
      refused("a: {graph: roundtrip, in: in}, last: {type: convolve, in: a, file: ./given.wav}") ==
      "(accepted)");
  const Names edits{
      "last: {type: convolve, in: in, file: other}",
      "last: {type: convolve, in: in, file: " + stage.scratch / "other" + "}",
      "last: {type: convolve, in: in, file: " + (source_folder() / "graphs").string() +
          "/../../../../../../../.." + stage.scratch / "other" + "}",
      "last: {graph: ./other, in: in}",
      "last: {type: place, in: in, paths: [other]}",
      "last: {type: input, in: in, array: ./other}",
      "last: {type: input, in: in, array: [{x: 0, y: 0, z: 0, pattern: other}]}",
      "last: {type: faust, in: in, file: other}",
      R"(last: {type: faust, in: in, code: 'import("other"); process = _;'})"};
  Names without;
  for (const std::string& nodes : edits) without.push_back(refused(nodes));
  CHECK(without[0] == Has{"among those that the rig was given"});
  std::filesystem::copy(stage.scratch / "given.wav", stage.scratch / "other");
  for (std::size_t i = 0; i < edits.size(); ++i) {
    CHECK(refused(edits[i]) == without[i]);
    CHECK(without[i] != "(accepted)");
  }
  stage.graph.allow(stage.scratch / "other");
  CHECK(refused(edits[0]) == "(accepted)");
}

TEST_CASE("an edit that drops a lowered fader must be confirmed") {
  Stage stage("trim: {type: gain, in: in}, last: {type: select, in: trim}", {});
  stage.graph.desk().set({{"trim.gain", "-40"}});
  const GraphEditor editor(stage.graph, {});
  const std::string renamed = text_through("last: {type: gain, in: in}");
  CHECK(refusal([&] { editor.apply(renamed, editor.read().revision); }) ==
        Has{"trim.gain is set to -40dB"});
  CHECK(stage.graph.swaps() == 0);
  editor.apply(renamed, editor.read().revision, true);
  CHECK(stage.scratch.read("rig.yaml") == renamed);
}

TEST_CASE("an edit cannot hide another file behind a setting") {
  const Scratch scratch;
  const auto text = [](const std::string& file) {
    return text_through("last: {type: convolve, in: in, file: " + file + "}");
  };
  for (const char* name : {"given.wav", "other.wav"}) scratch.write(name, click(8, 0), 48000);
  LiveGraph graph(
      {scratch.write("rig.yaml", text("lost.wav")), {}, {"last.file=" + scratch / "given.wav"}},
      catalogue(), {.channels = 1}, {}, ignore_warning);
  const GraphEditor editor(graph, {});
  CHECK(refusal([&] { editor.apply(text("other.wav"), editor.read().revision); }) ==
        Has{"that the rig was given"});
  editor.apply("# mine\n" + text("lost.wav"), editor.read().revision);
  CHECK(graph.swaps() == 1);
}

}  // namespace
}  // namespace earfield::test::cues_test
