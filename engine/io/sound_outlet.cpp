#include "engine/io/sound_outlet.h"

#include <cerrno>
#include <utility>

#include <fcntl.h>
#include <sndfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/text/user_error.h"

namespace earfield {

namespace {

std::string stream_header(const SF_INFO& info) {
  constexpr unsigned kUnknownSize = 0xFFFFFFFF;
  const int encoding = info.format & SF_FORMAT_SUBMASK;
  const unsigned bytes = encoding == SF_FORMAT_PCM_16 ? 2 : (encoding == SF_FORMAT_PCM_24 ? 3 : 4);
  const auto little = little_endian_bytes;
  return "RIFF" + little(kUnknownSize, 4) + "WAVEfmt " + little(16, 4) +
         little(encoding == SF_FORMAT_FLOAT ? 3 : 1, 2) + little(info.channels, 2) +
         little(info.samplerate, 4) + little(info.samplerate * info.channels * bytes, 4) +
         little(info.channels * bytes, 2) + little(8 * bytes, 2) + "data" + little(kUnknownSize, 4);
}

int open_for_writing(const std::filesystem::path& path) {
  if (path != "-") return open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (isatty(STDOUT_FILENO) != 0) fail("sound cannot go to a terminal; name a file, or add a pipe");
  return dup(STDOUT_FILENO);
}

SoundOutlet& outlet_at(void* address) { return *static_cast<SoundOutlet*>(address); }

}  // namespace

bool is_stream(const std::filesystem::path& path) {
  std::error_code ignored;
  return path == "-" || is_fifo(path, ignored);
}

SoundOutlet::SoundOutlet(const std::filesystem::path& path)
    : streams_(is_stream(path)),
      descriptor_(open_for_writing(path)),
      error_(descriptor_ ? 0 : errno) {}

SoundFileHandle SoundOutlet::open(SF_INFO info) {
  const auto nowhere = [](auto... /*unused*/) -> sf_count_t { return 0; };
  SF_VIRTUAL_IO callbacks{nowhere, nowhere, nowhere, nullptr, nowhere};
  callbacks.write = [](const void* bytes, sf_count_t count, void* self) {
    return outlet_at(self).write(
        {static_cast<const char*>(bytes), static_cast<std::size_t>(count)});
  };
  if (streams_) {
    write(stream_header(info));
    info.format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | (info.format & SF_FORMAT_SUBMASK);
  } else {
    callbacks.get_filelen = [](void* self) -> sf_count_t {
      struct stat status {};
      fstat(outlet_at(self).descriptor_.number(), &status);
      return status.st_size;
    };
    callbacks.seek = [](sf_count_t offset, int whence, void* self) -> sf_count_t {
      return lseek(outlet_at(self).descriptor_.number(), offset, whence);
    };
    callbacks.tell = [](void* self) -> sf_count_t {
      return lseek(outlet_at(self).descriptor_.number(), 0, SEEK_CUR);
    };
  }
  return SoundFileHandle(error_ == 0 ? sf_open_virtual(&callbacks, SFM_WRITE, &info, this)
                                     : nullptr);
}

std::int64_t SoundOutlet::write(std::string_view bytes) {
  std::int64_t done = 0;
  while (done < std::ssize(bytes)) {
    const ssize_t count = ::write(descriptor_.number(), &bytes[done], bytes.size() - done);
    if (count < 0) {
      if (error_ == 0) error_ = errno;
      break;
    }
    done += count;
  }
  return done;
}

void SoundOutlet::close() {
  if (!descriptor_.close() && error_ == 0) error_ = errno;
}

}  // namespace earfield
