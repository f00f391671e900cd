#include "engine/io/mp4_spatial.h"
#include "engine/io/sound_file.h"
#include "tests/support/channel_tones.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/signals.h"

namespace earfield::test::video_test {
namespace {

constexpr const char* kFilm = "ffmpeg -v error -y -f lavfi -i testsrc=s=64x32:d=1:r=5 ";

std::string mp4_box(const std::string& type, const std::string& body) {
  return big_endian_bytes(8 + body.size(), 4) + type + body;
}

/// Adds a box to the end of the first of the last of `parents`, in a file that ends with its index.
std::string with_box(std::string file, const Names& parents, const std::string& box) {
  std::size_t at = file.rfind("moov");
  std::size_t end = 0;
  for (const std::string& parent : parents) {
    at = file.find(parent, at);
    end = at - 4 + big_endian(file.substr(at - 4, 4));
    file.replace(at - 4, 4, big_endian_bytes(end - (at - 4) + box.size(), 4));
  }
  return file.insert(end, box);
}

std::string picture_digest(const Scratch& scratch, const std::string& name) {
  return scratch.shell("ffmpeg -v error -i " + name + " -map 0:v -vsync passthrough -f md5 -").out;
}

TEST_CASE("a container's sound is read at full depth and in its order, whatever its name") {
  const Scratch scratch;
  const RowBuffer sound = noise(6, 8000);
  scratch.write("in.wav", sound, 8000);
  REQUIRE(scratch
              .shell(fmt::format("{} -i in.wav -c:a pcm_f32le a.mov -c:a pcm_f32le a.mkv -vn -c:a "
                                 "alac a.m4a && cp a.mov './-i http:$(x) é.mov'",
                                 kFilm))
              .status == 0);
  for (const char* name : {"a.mov", "a.mkv", "-i http:$(x) é.mov"})
    CHECK(scratch.sound(name) == sound);
  CHECK(error(scratch.sound("a.m4a"), sound) < -115);

  SoundReader looped(scratch / "a.mov");
  RowBuffer block(6, 9000);
  CHECK(looped.read(block.rows()) == 8000);
  looped.rewind();
  CHECK(looped.read(block.rows()) == 8000);

  scratch.write("tones.wav", channel_tones(5, 48000, 2), 48000);
  REQUIRE(scratch.shell("ffmpeg -v error -i tones.wav -b:a 600k a.ogg").status == 0);
  REQUIRE(scratch.shell("sox -V1 tones.wav -C 10 b.ogg").status == 0);
  for (const char* name : {"a.ogg", "b.ogg"})
    CHECK(tones_in(scratch.sound(name), 48000) == std::vector{1, 2, 3, 4, 5});
}

TEST_CASE("mono tracks are channels, and of other tracks the widest is read") {
  const Scratch scratch;
  scratch.write("a.wav", noise(1, 8000, 1), 8000);
  scratch.write("b.wav", noise(1, 8000, 2), 8000);
  scratch.write("c.wav", noise(4, 8000), 8000);
  for (const char* second : {"b", "c"})
    REQUIRE(scratch
                .shell(fmt::format(
                    "{0} -i a.wav -i {1}.wav -map 0 -map 1 -map 2 -c:a pcm_f32le {1}.mov", kFilm,
                    second))
                .status == 0);
  CHECK(scratch.sound("b.mov") == stack({noise(1, 8000, 1), noise(1, 8000, 2)}));
  const Sound widest = read_sound(scratch / "c.mov");
  CHECK(widest.samples == noise(4, 8000));
  CHECK(joined(widest.doubts, "") == Has{"has 2 sound tracks"});
}

TEST_CASE("a video that cannot be read or written gives the cause, and leaves nothing") {
  const Scratch scratch;
  scratch.write("in.wav", noise(1, 48000), 48000);
  REQUIRE(
      scratch
          .shell(fmt::format(
              "{} mute.mp4 && {} -i in.wav -c:a pcm_f32le a.mkv && head -c 99000 a.mkv > cut.mkv",
              kFilm, kFilm))
          .status == 0);
  const int files = scratch.files();
  const auto cause = [&](const std::string& words, const std::string& before = "") {
    const auto outcome = scratch.shell(before + "earfield render binaural " + words);
    CHECK(outcome.status == 2);
    return outcome.errors;
  };
  const std::string without_ffmpeg = "PATH=$(dirname $(command -v earfield)) ";
  CHECK(cause("-i mute.mp4 -o out.wav") == Has{"mute.mp4 has no sound"});
  CHECK(cause("-i a.mkv -o out.wav", without_ffmpeg) == Has{"apt install ffmpeg"});
  CHECK(cause("-i in.wav -o out.mp4", without_ffmpeg) == Has{"apt install ffmpeg"});
  CHECK(cause("-i a.mkv -o out.webm") == Has{".mkv holds"});
  CHECK(cause("-i a.mkv -o a.mkv") == Has{"is an input"});
  CHECK(cause("-i a.mkv -o out.mov", "ulimit -f 100; ") == Has{"cannot write out.mov"});
  CHECK(scratch.files() == files);
  CHECK(scratch.shell("earfield render binaural -i cut.mkv -o out.wav").errors ==
        Has{"cut.mkv is damaged"});
}

TEST_CASE("a video gets the new sound, in time with a copy of its picture") {
  const Scratch scratch;
  scratch.write("in.wav", sum(RowBuffer(1, 24000), tone(500, 48000, 24000), 0.3), 48000);
  REQUIRE(scratch.shell(fmt::format("{} -itsoffset 0.25 -i in.wav -c:a pcm_f32le clip.mkv", kFilm))
              .status == 0);
  const RowBuffer ears = run(stock_graph("binaural"), scratch.sound("in.wav"));
  for (const std::string name : {"out.mov", "out.mkv", "out.mp4"}) {
    CAPTURE(name);
    CHECK(scratch.shell("earfield render binaural -i clip.mkv -o " + name).errors == "");
    CHECK(picture_digest(scratch, name) == picture_digest(scratch, "clip.mkv"));
    const SoundReader reader(scratch / name);
    // The AAC encoder puts a frame of its own first.
    const int lead = static_cast<int>(
        std::lround((0.25 - reader.facts().picture.value_or(Picture{}).sound_start) * 48000));
    CHECK(lead == Near{name == "out.mp4" ? 1024.0 : 0, 48});
    const RowBuffer heard =
        stretch_of(scratch.sound(name).rows(), name == "out.mp4" ? 1024 : 0, 23000);
    CHECK(error(heard, first_frames(ears.rows(), 23000)) < (name == "out.mp4" ? -20 : -110));
  }
}

TEST_CASE("a dropout in a video's sound is silence, and a change of channels is refused") {
  const Scratch scratch;
  const RowBuffer sound = noise(1, 48000);
  scratch.write("in.wav", sound, 48000);
  REQUIRE(
      scratch
          .shell(fmt::format(
              "{} -i in.wav -af \"aselect='not(between(t,0.2,0.5))'\" -c:a pcm_f32le gap.nut && "
              "ffmpeg -v error -i in.wav -ac 2 a.ac3 -ac 6 b.ac3 && cat a.ac3 b.ac3 > both.ac3",
              kFilm))
          .status == 0);
  const RowBuffer read = scratch.sound("gap.nut");
  REQUIRE(read.width() == 48000);
  CHECK(stretch_of(read.rows(), 30000, 18000) == stretch_of(sound.rows(), 30000, 18000));
  CHECK(refusal([&] { scratch.sound("both.ac3"); }) == Has{"changes its rate or its channels"});
}

TEST_CASE("stems are placed by their names") {
  const Scratch scratch;
  const RowBuffer sound = noise(6, 2000);
  const Names stems{"L", "R", "C", "LFE", "Ls", "Rs"};
  scratch.shell("mkdir mix");
  for (int c = 0; c < 6; ++c)
    scratch.write("mix/a." + stems[c] + ".wav", first_frames(sound.rows().slice(c, 1), 2000),
                  48000);
  REQUIRE(scratch.shell("earfield render binaural -i mix -o ears.wav").status == 0);
  CHECK(error(scratch.sound("ears.wav"), run(stock_graph("binaural", {"layout=5.1"}), sound)) <
        -100);
  CHECK(scratch.shell("earfield render binaural -i mix -o ears.wav --set layout=5.1").errors ==
        Has{"says that it is FC FL LFE"});
  CHECK(scratch.shell("earfield render binaural -i mix/a.L.wav -o ears.wav mix/a.R.wav").errors ==
        Has{"not expected"});
}

TEST_CASE("360-degree metadata of either version is kept") {
  const Scratch scratch;
  scratch.write("in.wav", noise(1, 8000), 8000);
  REQUIRE(scratch.shell(fmt::format("{} -i in.wav -c:v mpeg4 flat.mp4", kFilm)).status == 0);
  const std::string zeros(20, '\0');
  const std::string second = mp4_box(
      "sv3d", mp4_box("svhd", zeros.substr(0, 5)) +
                  mp4_box("proj", mp4_box("prhd", zeros.substr(0, 16)) + mp4_box("equi", zeros)));
  const std::string first = mp4_box(
      "uuid",
      "\xff\xcc\x82\x63\xf8\x55\x4a\x93\x88\x14\x58\x7a\x02\x52\x1f\xdd"
      "<GSpherical:Spherical>true</><GSpherical:Stitched>true</><GSpherical:StitchingSoftware>a</>"
      "<GSpherical:ProjectionType>equirectangular</>");
  scratch.write("1.mp4", with_box(scratch.read("flat.mp4"), {"moov", "trak"}, first));
  scratch.write("2.mp4",
                with_box(scratch.read("flat.mp4"),
                         {"moov", "trak", "mdia", "minf", "stbl", "stsd", "mp4v"}, second));
  for (const char* input : {"1.mp4", "2.mp4"}) {
    for (const char* output : {"out.mp4", "out.mov"}) {
      const auto outcome = scratch.shell(fmt::format(
          "earfield render binaural -i {0} -o {1} && ffprobe -v error -show_streams {1}", input,
          output));
      CHECK(outcome.out == Has{"projection=equirectangular"});
      CHECK(outcome.errors == "");
      CHECK(picture_digest(scratch, output) == picture_digest(scratch, "flat.mp4"));
    }
  }
}

TEST_CASE("AmbiX gets the spatial-audio box, which then selects the array") {
  const Scratch scratch;
  scratch.write("in.wav", sum(RowBuffer(1, 24000), tone(500, 48000, 24000), 0.3), 48000);
  REQUIRE(scratch.shell(fmt::format("{} -i in.wav -c:a pcm_f32le clip.mov", kFilm)).status == 0);
  const Names placed{"directions=[[60,20]]", "order=1"};
  const RowBuffer ambix = run(stock_graph("sources-ambix", placed), scratch.sound("in.wav"));
  const RowBuffer ears = run(stock_graph("array-binaural", {"array=ambix"}), ambix);
  const std::string encode =
      "earfield render sources-ambix -i clip.mov --set 'directions=[[60,20]]' -o ";
  for (const std::string name : {"foa.mp4", "foa.mov"}) {
    CAPTURE(name);
    REQUIRE(scratch.shell(encode + name + " --set order=1").status == 0);
    // The specification's example for ACN order.
    CHECK(
        scratch.read(name) ==
        Has{mp4_box("SA3D",
                    std::string("\0\0\0\0\0\1\0\0\0\0\0\4\0\0\0\0\0\0\0\1\0\0\0\2\0\0\0\3", 28))});
    CHECK(error(first_frames(scratch.sound(name).rows(), 24000), ambix) < -20);
    CHECK(scratch.shell("earfield render array-binaural -o ears.wav -i " + name).errors == "");
  }
  CHECK(scratch.shell("ffprobe -v error -show_streams foa.mov").out == Has{"ambisonic 1"});
  CHECK(error(scratch.sound("ears.wav"), ears) < -40);
  CHECK(scratch.shell(encode + "hoa.mp4").errors == Has{"--set order=1"});

  // A track in the order W, X, Y, Z, which the box maps.
  scratch.write("wxyz.wav",
                run(through("last: {type: select, in: in, channels: [1, 4, 2, 3]}"), ambix), 48000);
  REQUIRE(scratch.shell("ffmpeg -v error -guess_layout_max 0 -i wxyz.wav -c:a pcm_f32le mapped.mov")
              .status == 0);
  add_spatial_boxes(scratch / "mapped.mov", 4, nullptr);
  std::string bytes = scratch.read("mapped.mov");
  scratch.write("mapped.mov", bytes.replace(bytes.find("SA3D") + 20, 12,
                                            std::string("\0\0\0\2\0\0\0\3\0\0\0\1", 12)));
  REQUIRE(scratch.shell("earfield render array-binaural -i mapped.mov -o ears.wav").status == 0);
  CHECK(scratch.sound("ears.wav") == ears);
}

TEST_CASE("a file's channel mask places its loudspeakers") {
  const Scratch scratch;
  struct Mix {
    std::string layout;
    int channels;
    std::string directions;
  };
  const std::string front = "[30,0],[-30,0],[0,0],[0,0],";
  const std::string seven = front + "[135,0],[-135,0],[90,0],[-90,0]";
  for (const Mix& mix :
       {Mix{"5.1", 6, front + "[110,0],[-110,0]"}, Mix{"5.1(side)", 6, front + "[110,0],[-110,0]"},
        Mix{"7.1", 8, seven}, Mix{"0x2d63f", 12, seven + ",[45,30],[-45,30],[135,30],[-135,30]"},
        Mix{"quad", 4, "[45,0],[-45,0],[135,0],[-135,0]"}}) {
    CAPTURE(mix.layout);
    const RowBuffer sound = noise(mix.channels, 2000);
    scratch.write("in.wav", sound, 48000);
    const RowBuffer truth =
        run(stock_graph("binaural", {"directions=[" + mix.directions + "]"}), sound);
    for (const std::string name : {"film.wav", "film.flac", "film.wv", "film.caf", "film.aiff"}) {
      if (mix.channels > 8 && (name == "film.flac" || name == "film.wv")) continue;
      CAPTURE(name);
      CHECK(scratch
                .shell(fmt::format(
                    "ffmpeg -v error -y -i in.wav -af 'channelmap=channel_layout={0}' {1} && "
                    "earfield render binaural -i {1} -o ears.wav",
                    mix.layout, name))
                .errors == Has{"placed as the file's loudspeakers"});
      CHECK(error(scratch.sound("ears.wav"), truth) < -70);
    }
  }
}

}  // namespace
}  // namespace earfield::test::video_test
