#include "engine/io/byte_source.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"
#include "tools/cli/publish/transport_packer.h"
#include "tools/cli/web_files.h"
#include "tools/server/packet_hub.h"

namespace earfield::test::publish_test {
namespace {

RowBuffer transport_of(const Graph& graph, const RowBuffer& input, int ambix_order = 0) {
  return run(TransportGraph::cut(graph, ambix_order).analysis, input);
}

/// The floats that give the sources' places in the last packet.
std::vector<float> last_places(const Graph& graph, int ambix_order) {
  const TransportGraph cut = TransportGraph::cut(graph, ambix_order);
  const Plan plan = compile(cut.analysis, {});
  std::string last;
  TransportPacker packer(TransportFormat(cut, plan), 48000, 1500,
                         [&](const std::string& packet) { last = packet; });
  packer.push(RowBuffer(plan.outputs[0]->stream().size(), 960).rows(), plan, 1000);
  std::vector<float> values(std::size_t{4} * last[4]);
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] =
        std::bit_cast<float>(static_cast<std::uint32_t>(little_endian(last.substr(5 + 4 * i, 4))));
  return values;
}

bool can_publish() {
  if (!has_web_parts()) MESSAGE("skipped: ", lacking_web_parts("this test"));
  return has_web_parts();
}

TEST_CASE("a graph is cut before its head, and keeps the gain that came after") {
  const RowBuffer sound = noise(2, 4800);
  const RowBuffer half = sum(RowBuffer(2, 4800), sound, 0.5);
  for (const char* name : {"binaural", "binaural-speakers"})
    CHECK(error(transport_of(stock_graph(name, {"gain=-6.0206dB"}), sound), half) < -80);
  CHECK(transport_of(stock_graph("binaural", {"listeners=[anna, ben]"}), sound) == sound);
  CHECK(transport_of(stock_graph("binaural"), sound, 2).count() == 9);
}

TEST_CASE("a focus is in the transport, unless it would follow a nose") {
  const RowBuffer mics =
      simulate(scene_of("duration: 0.5s\nsources: {a: {signal: white, direction: 0}}")).microphones;
  const auto level_with = [&](const std::string& focus) {
    return decibels(mean_square(
        transport_of(stock_graph("array-binaural", {"array=circle-6", focus}), mics).rows()));
  };
  CHECK(level_with("focus=180") - level_with("focus=0") == Near{-20, 3});
  CHECK(refusal([&] { level_with("follow=nose"); }) ==
        Has{"cannot make the focus follow the nose"});
}

TEST_CASE("what a browser would leave out is refused") {
  const auto refused = [](const Graph& graph) {
    return refusal([&] {
      const TransportGraph cut = TransportGraph::cut(graph, 0);
      const TransportFormat format(cut, compile(cut.analysis, {}));
    });
  };
  CHECK(refused(through("ears: {graph: binaural, in: in}, last: {type: mix, in: [ears, in]}")) ==
        Has{"node 'last', of type 'mix'"});
  CHECK(refused(stock_graph("xtc")) == Has{"a browser cannot render"});
  CHECK(refused(stock_graph("roundtrip")) == Has{"plays sources, regions or AmbiX"});
  CHECK(refused(stock_graph("sources-ambix", {"order=5"})) == Has{"up to order 4"});
  CHECK(refused(stock_graph("regions", {"regions=65"})) == Has{"64 channels at most"});
}

TEST_CASE("the turns of a wearer go into the places that are sent, also for AmbiX") {
  const Scratch scratch;
  const std::string wearer = "wearer=" + scratch.write("wearer.csv", "time,yaw\n0,0\n1,90\n");
  const Graph graph = stock_graph("regions-binaural", {wearer});
  CHECK(last_places(graph, 0).at(1) == Near{1, 1e-6});
  CHECK(last_places(graph, 1).size() == 4 * 20);
  CHECK(last_places(stock_graph("regions-binaural"), 0).empty());
}

TEST_CASE("a slow reader of a hub skips to the present, and holds up no other") {
  PacketHub hub(2);
  const PacketHub::Reader quick = hub.join();
  PacketHub::Reader slow = hub.join();
  CHECK(!hub.join());
  for (int packet = 0; packet < 200; ++packet) {
    hub.publish(std::to_string(packet));
    REQUIRE(quick() == std::to_string(packet));
  }
  CHECK(slow() == "199");
  slow = {};
  hub.dismiss_readers();
  const PacketHub::Reader late = hub.join();
  hub.publish("new");
  CHECK(!quick());
  CHECK(late() == "new");
}

TEST_CASE("publishing replaces an earlier site and nothing else, and leaves nothing if it fails") {
  if (!can_publish()) return;
  const Scratch scratch;
  scratch.write("in.wav", noise(2, 4410), 44100);
  const auto publish = [&](const std::string& more) {
    return scratch.shell("earfield publish --graph binaural " + more);
  };
  CHECK(publish("-i in.wav -o site --set hrtf=none.sofa").status == 2);
  CHECK(publish("-i in.wav -o site --video in.wav").errors == Has{"has no picture"});
  CHECK(publish("-i in.wav -o site --bit-rate 24").errors == Has{"--bit-rate of"});
  CHECK(scratch.files() == 1);

  REQUIRE(publish("-i in.wav -o site").status == 0);
  scratch.write("site/notes.txt", "mine");
  REQUIRE(publish("-i in.wav -o site --title Second").status == 0);
  CHECK(scratch.shell("ls -A site; ls site/earfield | grep -c media").out ==
        "earfield\nindex.html\nnotes.txt\n1\n");
  CHECK(scratch.read("site/earfield/field.json") == Has{R"("earfield":1,)"});
  CHECK(scratch.read("site/earfield/field.json") == Has{R"("title":"Second")"});

  scratch.write("site/earfield/in.wav", noise(2, 100), 48000);
  CHECK(publish("-i site/earfield/in.wav -o site").errors == Has{"is an input"});
  scratch.write("site/index.html", "<p>mine");
  CHECK(publish("-i in.wav -o site").errors == Has{"would be lost"});
  CHECK(scratch.read("site/index.html") == "<p>mine");
}

TEST_CASE("a surround mix is not taken for microphones, and a panorama is given a length") {
  if (!can_publish()) return;
  const Scratch scratch;
  const auto outcome = scratch.shell(
      "ffmpeg -v error -f lavfi -i sine=d=2 -af 'pan=5.1|BL=c0' mix.wav && "
      "ffmpeg -v error -f lavfi -i testsrc=320x160 -frames:v 1 still.png && "
      "earfield publish -i mix.wav --video still.png -o site && "
      "cat site/earfield/field.json site/earfield/*/video/sphere/stream.mpd");
  CHECK(outcome.errors == Has{"FL FR FC LFE BL BR"});
  CHECK(outcome.out == Has{R"("channels":6,)"});
  CHECK(outcome.out == Has{"mediaPresentationDuration=\"PT1."});
}

TEST_CASE("a build without the browser's parts names the command that adds them") {
  const Scratch scratch;
  scratch.write("in.wav", noise(2, 4800), 48000);
  const std::string stock = (source_folder() / "graphs").string();
  REQUIRE(scratch
              .shell("mkdir share && cp \"$(command -v earfield)\" . && ln -s '" + stock +
                     "' share/earfield")
              .status == 0);
  const std::string rig = "./earfield live binaural --play in.wav --api none --duration 0.2 ";
  for (const std::string& command :
       {std::string("./earfield publish -i in.wav -o site"), rig + "--audience"}) {
    const auto outcome = scratch.shell(command);
    CHECK(outcome.status == 2);
    CHECK(outcome.errors == Has{"tools/quickstart --web"});
  }
  CHECK(scratch.shell(rig + "--panel-port 0 --record out.wav").status == 0);
  CHECK(scratch.sound("out.wav").width() == 9600);
}

}  // namespace
}  // namespace earfield::test::publish_test
