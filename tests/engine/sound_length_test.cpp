#include <fstream>

#include "engine/io/sample_chunk.h"
#include "engine/io/sound_file.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"

namespace earfield::test::sound_length_test {
namespace {

constexpr std::int64_t kFourGibibytes = std::int64_t{1} << 32;

/// Of 32-bit float at 8 kHz.
std::string wav_header(int channels, std::uint64_t declared) {
  const auto bytes = little_endian_bytes;
  return "RIFF" + bytes(declared + 36, 4) + "WAVEfmt " + bytes(16, 4) + bytes(3, 2) +
         bytes(channels, 2) + bytes(8000, 4) + bytes(32000 * channels, 4) + bytes(4 * channels, 2) +
         bytes(32, 2) + "data" + bytes(declared, 4);
}

std::string float_bytes(const RowBuffer& mono) {
  return {reinterpret_cast<const char*>(mono[0]), sizeof(float) * mono.width()};
}

/// The file as it comes through a pipe.
Sound piped(const std::string& path) {
  ChildProcess cat({"cat", path}, ChildProcess::Pipe::output);
  const Descriptor pipe = cat.take_pipe();
  return read_sound(fmt::format("/dev/fd/{}", pipe.number()));
}

TEST_CASE("a WAV is read to its end whatever its header says, from a file or a pipe") {
  const Scratch scratch;
  const RowBuffer sound = noise(1, 5000);
  for (const std::uint64_t declared :
       {0UL, 4UL, 10000UL, 10001UL, 19992UL, 20000UL, 0x7FFFF000UL, 0x80000000UL, 0xFFFFFFFFUL}) {
    CAPTURE(declared);
    const std::string path = scratch.write("a.wav", wav_header(1, declared) + float_bytes(sound));
    for (const Sound& read : {read_sound(path), piped(path)}) {
      CHECK(read.samples == sound);
      CHECK_FALSE(read.truncated);
    }
    CHECK(read_sound(path).doubts.size() == (declared < 20000 ? 1 : 0));
  }
  CHECK(piped(scratch.write("a.wav", wav_header(1, 30000) + float_bytes(sound))).truncated);
}

TEST_CASE("what follows the samples is not taken for sound") {
  const Scratch scratch;
  const RowBuffer sound = noise(1, 1000);
  const std::string whole = wav_header(1, 4000) + float_bytes(sound);
  const std::string odd_chunk = "abcd" + little_endian_bytes(9001, 4) + std::string(9001, 'x');
  for (const std::string& trailer :
       {odd_chunk, odd_chunk + '\0' + odd_chunk, odd_chunk + odd_chunk,
        "LIST" + odd_chunk.substr(4, 50), std::string(512, '\0'), "TAG" + std::string(125, 'x'),
        '\0' + ("TAG" + std::string(125, 'x')), "APETAGEX" + std::string(90, 'x'), whole}) {
    const std::string path = scratch.write("a.wav", whole + trailer);
    for (const Sound& read : {read_sound(path), piped(path)}) {
      CHECK(read.samples == sound);
      CHECK(read.doubts.size() == (trailer == whole ? 1 : 0));
    }
  }
}

TEST_CASE("a tag in front of a WAV costs none of its end") {
  const Scratch scratch;
  const RowBuffer sound = noise(1, 1000);
  const std::string tag = "ID3\3" + big_endian_bytes(99, 6) + std::string(99, 'x');
  const std::string path = scratch.write("a.wav", tag + wav_header(1, 4000) + float_bytes(sound));
  CHECK(read_sound(path).samples == sound);
  CHECK(piped(path).samples == sound);
}

TEST_CASE("a recording that was never closed is whole in every uncompressed format") {
  const Scratch scratch;
  const RowBuffer sound = noise(3, 4000);
  for (const std::string name : {"a.wav", "a.w64", "a.aiff", "a.caf"}) {
    CAPTURE(name);
    SoundWriter writer(scratch / name, {8000, 3}, 1000, SoundWriter::Mode::recording);
    writer.write(sound.rows(), 0, 1000);
    const std::string stale = scratch.read(name);
    writer.write(sound.rows(), 1000, 3000);
    const Sound read =
        read_sound(scratch.write("crashed", stale + scratch.read(name).substr(stale.size())));
    CHECK(read.samples == sound);
    CHECK(joined(read.doubts, "") == Has{"gives 0.125 s, but the sound goes on"});
  }
}

TEST_CASE("past 4 GiB a WAV's size wraps round, and a pipe's placeholder is no end") {
  const Scratch scratch;
  const std::string path = scratch.write("a.wav", wav_header(1, 4000));
  std::filesystem::resize_file(path, 44 + kFourGibibytes + 4000);
  std::ofstream(path, std::ios::app) << "LIST" << little_endian_bytes(4, 4) << "INFO";
  CHECK(SoundReader(path).frames() == kFourGibibytes / 4 + 1000);

  for (const std::uint64_t placeholder : {0x7FFFF000UL, 0xFFFFFFFFUL}) {
    const std::string script =
        fmt::format("cat '{}'; head -c {} /dev/zero",
                    scratch.write("header", wav_header(1, placeholder)), placeholder + 9000);
    ChildProcess source({"sh", "-c", script}, ChildProcess::Pipe::output);
    ByteSource pipe(source.take_pipe(), "the pipe");
    SampleChunk chunk = SampleChunk::find(pipe).value();
    std::string piece(1 << 16, '\0');
    std::int64_t size = 0;
    while (const auto count = static_cast<std::int64_t>(chunk.read(size, piece))) size += count;
    CHECK(size == placeholder + 9000);
  }
}

TEST_CASE("the pipes of ffmpeg and sox give the sound in each of their formats") {
  const Scratch scratch;
  const RowBuffer sound = noise(2, 5000);
  scratch.write("in.wav", sound, 8000);
  const std::string ffmpeg = "ffmpeg -v error -i in.wav -f ";
  const std::string sox = "sox -V1 in.wav -t f32 - | sox -V1 -t f32 -r 8000 -c 2 - -b 24 -t ";
  for (const std::string& command :
       {ffmpeg + "wav", ffmpeg + "wav -rf64 always", ffmpeg + "w64", ffmpeg + "caf",
        ffmpeg + "aiff", ffmpeg + "au", ffmpeg + "flac", ffmpeg + "matroska -c:a pcm_f32le",
        sox + "wav", sox + "aiff", sox + "caf", sox + "w64"}) {
    CAPTURE(command);
    REQUIRE(scratch.shell(command + " - | cat > stream").status == 0);
    const Sound read = piped(scratch / "stream");
    REQUIRE(read.samples.width() == 5000);
    // 16 bits leave -101 dB of noise, beside -20 dB of sound.
    CHECK(error(read.samples, sound) < -75);
    CHECK_FALSE(read.truncated);
    CHECK(read.doubts.empty());
  }
}

TEST_CASE("compressed sound is read past a wrong estimate and a join, and a lost end is told") {
  const Scratch scratch;
  RowBuffer fading(1, 88200);
  std::ranges::copy(noise(1, 4410).row(0), fading[0]);
  scratch.write("fading.wav", fading, 44100);
  scratch.write("noise.wav", noise(1, 4 * 44100), 44100);
  REQUIRE(scratch
              .shell("ffmpeg -v error -i fading.wav -q:a 2 -write_xing 0 bare.mp3 -q:a 2 "
                     "indexed.mp3 a.ogg b.ogg && "
                     "cat indexed.mp3 indexed.mp3 > two.mp3 && cat a.ogg b.ogg > two.ogg && "
                     "ffmpeg -v error -i noise.wav long.mp3 long.ogg long.flac")
              .status == 0);
  CHECK(scratch.sound("bare.mp3").width() >= 88200);
  CHECK(scratch.sound("indexed.mp3").width() == 88200);
  CHECK(scratch.sound("two.mp3").width() >= 2 * 88200);
  CHECK(scratch.sound("two.ogg").width() >= 2 * 88200);
  for (const std::string name : {"long.mp3", "long.ogg", "long.flac"}) {
    CAPTURE(name);
    const std::string bytes = scratch.read(name);
    CHECK_FALSE(read_sound(scratch / name).truncated);
    CHECK(read_sound(scratch.write("cut", bytes.substr(0, bytes.size() * 2 / 3))).truncated);
    CHECK(read_sound(scratch.write("cut", bytes.substr(0, bytes.size() - 900))).truncated);
  }
}

}  // namespace
}  // namespace earfield::test::sound_length_test
