#include "engine/io/sample_chunk.h"

#include <algorithm>
#include <array>

namespace earfield {

struct ChunkedFormat {
  std::string_view magic;
  bool big_endian;
  int first_chunk = 12;
  int id_size = 4;
  int length_size = 4;
  int alignment = 2;
  std::string_view samples_id = "data";
  /// Bytes in that chunk before the samples.
  int preamble = 0;

  int header_size() const { return id_size + length_size; }
  /// W64 counts a chunk's header in its length.
  int counted_header() const { return id_size > 4 ? header_size() : 0; }
  std::int64_t aligned(std::int64_t offset) const {
    return (offset + alignment - 1) / alignment * alignment;
  }
  std::uint64_t number(std::string_view bytes) const {
    return big_endian ? earfield::big_endian(bytes) : little_endian(bytes);
  }
  std::string bytes_of(std::uint64_t number) const {
    return big_endian ? big_endian_bytes(number, length_size)
                      : little_endian_bytes(number, length_size);
  }
};

namespace {

constexpr auto kChunkedFormats = std::to_array<ChunkedFormat>({
    {"RIFF", false},
    {"RF64", false},
    {"BW64", false},
    {"RIFX", true},
    {"riff", false, 40, 16, 8, 8},
    {"FORM", true, 12, 4, 4, 2, "SSND", 8},
    {"caff", true, 8, 4, 8, 1, "data", 4},
    {".snd", true},
});

constexpr int kMostChunks = 1000;
constexpr std::int64_t kLongestHeader = 64 << 20;
constexpr std::int64_t kAbsurdSize = std::int64_t{1} << 56;
constexpr std::int64_t kWrap = std::int64_t{1} << 32;

struct Chunk {
  std::string id;
  std::int64_t body;
  std::uint64_t length;

  static std::optional<Chunk> at(std::int64_t offset, ByteSource& bytes,
                                 const ChunkedFormat& format) {
    const std::string header = bytes.peek(offset, format.header_size());
    if (std::ssize(header) < format.header_size()) return {};
    const std::uint64_t length = format.number(header.substr(format.id_size));
    return Chunk{header.substr(0, 4), offset + format.header_size(),
                 length - std::min<std::uint64_t>(length, format.counted_header())};
  }

  /// The one that follows something that ends at `offset`. Some programs leave out the padding.
  static std::optional<Chunk> after(std::int64_t offset, ByteSource& bytes,
                                    const ChunkedFormat& format) {
    const auto unpadded = at(offset, bytes, format);
    const bool is_there = unpadded && unpadded->plausible() && std::isalpha(unpadded->id[0]) != 0;
    return is_there ? unpadded : at(format.aligned(offset), bytes, format);
  }

  bool plausible() const {
    return length < kAbsurdSize &&
           std::ranges::all_of(id, [](char c) { return c >= ' ' && c <= '~'; });
  }
  std::int64_t end() const { return body + static_cast<std::int64_t>(length); }
};

/// What programs write when they cannot know: a little under 2^31 (sox, arecord) or 2^32 (ffmpeg).
bool is_placeholder(std::uint64_t size) {
  const auto just_under = [=](std::uint64_t round) {
    return size <= round && round - size < 1 << 16;
  };
  return size >= kAbsurdSize || just_under(kWrap) || just_under(kWrap / 2) ||
         just_under(0x7F000000);
}

/// Those that taggers add to the end of any file: ID3 of either version, and APE.
bool is_tag(std::string_view rest) {
  constexpr std::size_t kId3v1Size = 128;
  return (rest.starts_with("ID3") && rest.size() > 4 && rest[3] <= 4 && rest[4] == 0) ||
         (rest.starts_with("TAG") && rest.size() == kId3v1Size) || rest.starts_with("APETAGEX");
}

}  // namespace

std::optional<SampleChunk> SampleChunk::find(ByteSource& bytes) {
  const auto* format = std::ranges::find(kChunkedFormats, bytes.peek(0, 4), &ChunkedFormat::magic);
  if (format == kChunkedFormats.end()) return {};
  SampleChunk chunk(bytes, *format);
  if (!(format->magic == ".snd" ? chunk.find_in_au() : chunk.find_in_chunks())) return {};
  // In a pipe, libsndfile writes the header again where it would have gone back to mend it: before
  // the samples, and after them.
  if (format->length_size == 8 && bytes.peek(chunk.start_, 8) == bytes.peek(0, 8)) {
    bytes.spool();
    const std::int64_t header = chunk.start_;
    const std::int64_t end = bytes.size().value_or(0);
    const auto is_header = [&](std::int64_t offset) {
      return bytes.peek(offset, 4) == format->magic;
    };
    while (is_header(chunk.start_)) chunk.start_ += header;
    chunk.declared_.reset();
    chunk.real_ =
        std::max<std::int64_t>(0, end - chunk.start_ - (is_header(end - header) ? header : 0));
  } else if (const auto size = bytes.size()) {
    while (!chunk.real_ && chunk.start_ + chunk.next_stop_ <= *size) chunk.try_stop();
    if (!chunk.real_) chunk.real_ = *size - chunk.start_;
  }
  return chunk;
}

bool SampleChunk::find_in_chunks() {
  // A RIFF may as well be an AVI, which can be long.
  if (format_->magic == "RIFF" && bytes_->peek(8, 4) != "WAVE") return false;
  std::optional<std::uint64_t> long_size;
  std::optional<Chunk> chunk = Chunk::at(format_->first_chunk, *bytes_, *format_);
  for (int count = 0; chunk && chunk->id != format_->samples_id; ++count) {
    if (count == kMostChunks || chunk->length > kLongestHeader) return false;
    if (chunk->id == "ds64") long_size = little_endian(bytes_->peek(chunk->body + 8, 8));
    chunk = Chunk::after(chunk->end(), *bytes_, *format_);
  }
  if (!chunk) return false;
  std::uint64_t preamble = format_->preamble;
  if (chunk->id == "SSND") preamble += big_endian(bytes_->peek(chunk->body, 4));
  start_ = chunk->body + static_cast<std::int64_t>(preamble);
  if (start_ > kLongestHeader) return false;
  empty_file_ = bytes_->peek(0, start_);
  if (std::ssize(empty_file_) < start_) return false;
  empty_file_.replace(chunk->body - format_->length_size, format_->length_size,
                      format_->bytes_of(preamble + format_->counted_header()));
  if (format_->magic == "BW64") empty_file_.replace(0, 4, "RF64");
  const std::uint64_t size = long_size && chunk->length == kWrap - 1 ? *long_size : chunk->length;
  declare(size - std::min(size, preamble));
  return true;
}

bool SampleChunk::find_in_au() {
  constexpr int kShortestHeader = 24;
  start_ = static_cast<std::int64_t>(big_endian(bytes_->peek(4, 4)));
  if (start_ < kShortestHeader || start_ > kLongestHeader) return false;
  empty_file_ = bytes_->peek(0, start_);
  if (std::ssize(empty_file_) < start_) return false;
  declare(big_endian(empty_file_.substr(8, 4)));
  empty_file_.replace(8, 4, 4, '\0');
  return true;
}

void SampleChunk::declare(std::uint64_t size) {
  if (size >= kAbsurdSize) return;
  next_stop_ = static_cast<std::int64_t>(size);
  if (!is_placeholder(size)) declared_ = next_stop_;
}

bool SampleChunk::only_metadata_from(std::int64_t offset) {
  constexpr std::size_t kMostPadding = 4096;
  const Names usual{"LIST", "id3 ", "ID3 ", "bext", "iXML", "axml", "cue ", "JUNK", "COMM"};
  const std::int64_t first = offset;
  for (int count = 0; count < kMostChunks; ++count) {
    const std::string rest = bytes_->peek(offset, kMostPadding + 1);
    // In a pipe, the end of what can be seen is not the end.
    if (rest.empty()) return offset == first || !bytes_->peek(offset - 1, 1).empty();
    if (rest.size() <= kMostPadding && rest.find_first_not_of('\0') == std::string::npos)
      return true;
    if (is_tag(rest) || (rest[0] == 0 && is_tag(std::string_view(rest).substr(1)))) return true;
    const auto chunk = Chunk::after(offset, *bytes_, *format_);
    if (!chunk || !chunk->plausible()) return false;
    followed_ = chunk->id == format_->magic;
    if (followed_ || std::ranges::count(usual, chunk->id) > 0) return true;
    offset = chunk->end();
  }
  return false;
}

void SampleChunk::try_stop() {
  if (only_metadata_from(start_ + next_stop_)) {
    real_ = next_stop_;
  } else {
    next_stop_ += kWrap;
  }
}

std::size_t SampleChunk::read(std::int64_t offset, std::span<char> bytes) {
  std::size_t done = 0;
  while (done < bytes.size()) {
    if (!real_ && offset == next_stop_) try_stop();
    const auto wanted = std::clamp<std::int64_t>(real_.value_or(next_stop_) - offset, 0,
                                                 static_cast<std::int64_t>(bytes.size() - done));
    const std::size_t count = bytes_->read(start_ + offset, bytes.subspan(done, wanted));
    if (count == 0) {
      if (!real_) real_ = offset;
      break;
    }
    done += count;
    offset += static_cast<std::int64_t>(count);
  }
  return done;
}

}  // namespace earfield
