#include "engine/io/wav_stream.h"

#include <cerrno>
#include <cstring>

#include <sndfile.h>
#include <unistd.h>

#include "engine/text/user_error.h"

namespace earfield {

namespace {

std::string header_of(SoundFormat format, int encoding) {
  constexpr unsigned kUnknownSize = 0xFFFFFFFF;
  const unsigned bytes = encoding == SF_FORMAT_PCM_16 ? 2 : (encoding == SF_FORMAT_PCM_24 ? 3 : 4);
  const auto little = [](unsigned value, int size) {
    std::string text;
    for (int i = 0; i < size; ++i) text += static_cast<char>(value >> (8 * i));
    return text;
  };
  return "RIFF" + little(kUnknownSize, 4) + "WAVEfmt " + little(16, 4) +
         little(encoding == SF_FORMAT_FLOAT ? 3 : 1, 2) + little(format.channels, 2) +
         little(format.rate, 4) + little(format.rate * format.channels * bytes, 4) +
         little(format.channels * bytes, 2) + little(8 * bytes, 2) + "data" +
         little(kUnknownSize, 4);
}

sf_count_t write_all(const void* bytes, sf_count_t count, void* stream) {
  auto* file = static_cast<std::FILE*>(stream);
  const auto written = static_cast<sf_count_t>(std::fwrite(bytes, 1, count, file));
  return std::fflush(file) == 0 ? written : 0;
}

}  // namespace

bool is_stream(const std::filesystem::path& path) {
  std::error_code ignored;
  return path == "-" || is_fifo(path, ignored);
}

SoundFileHandle open_wav_stream(const std::filesystem::path& path, SoundFormat format, int encoding,
                                std::shared_ptr<std::FILE>& stream) {
  if (path == "-" && isatty(STDOUT_FILENO) != 0)
    fail("sound cannot go to a terminal; name a file, or add a pipe");
  std::FILE* file = path == "-" ? fdopen(dup(STDOUT_FILENO), "w") : std::fopen(path.c_str(), "w");
  if (file != nullptr) stream.reset(file, [](std::FILE* open) { std::fclose(open); });
  const std::string header = header_of(format, encoding);
  if (file == nullptr || write_all(header.data(), std::ssize(header), file) == 0)
    fail("cannot write {}: {}", path.string(), std::strerror(errno));

  const auto nowhere = [](auto... /*unused*/) -> sf_count_t { return 0; };
  SF_VIRTUAL_IO callbacks{nowhere, nowhere, nowhere, write_all, nowhere};
  SF_INFO info{.samplerate = format.rate,
               .channels = format.channels,
               .format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | encoding};
  return SoundFileHandle(sf_open_virtual(&callbacks, SFM_WRITE, &info, file));
}

}  // namespace earfield
