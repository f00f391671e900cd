#include "engine/io/mp4_spatial.h"

#include <cmath>
#include <fstream>

#include "engine/graph/channel_labels.h"
#include "engine/graph/parameter.h"

namespace earfield {
namespace {

constexpr std::int64_t kBoxHeader = 8;
constexpr std::int64_t kLargestMovieBox = 256 << 20;
constexpr std::size_t kMostBoxes = 10'000;
/// Starts the box that holds version 1 of the spherical metadata.
constexpr std::string_view kSphericalUuid =
    "\xff\xcc\x82\x63\xf8\x55\x4a\x93\x88\x14\x58\x7a\x02\x52\x1f\xdd";

struct Box {
  std::string type;
  std::int64_t start;
  std::int64_t body;
  std::int64_t end;
};

std::vector<Box> boxes_between(ByteSource& file, std::int64_t start, std::int64_t end) {
  std::vector<Box> boxes;
  while (start + kBoxHeader <= end && boxes.size() < kMostBoxes) {
    const std::string header = file.peek(start, 2 * kBoxHeader);
    if (std::ssize(header) < kBoxHeader) break;
    const std::uint64_t short_size = big_endian(header.substr(0, 4));
    const std::int64_t body = start + (short_size == 1 ? 2 : 1) * kBoxHeader;
    const auto size = static_cast<std::int64_t>(
        short_size == 1 ? big_endian(header.substr(kBoxHeader)) : short_size);
    if (size < body - start || size > end - start) break;
    boxes.push_back({header.substr(4, 4), start, body, start + size});
    start += size;
  }
  return boxes;
}

/// The boxes from `moov` down to a track's first sample entry, and those in that.
struct Mp4Track {
  std::vector<Box> path;
  std::vector<Box> extensions;

  const Box& trak() const { return path[1]; }
  const Box* extension(std::string_view type) const {
    const auto found = std::ranges::find(extensions, type, &Box::type);
    return found == extensions.end() ? nullptr : &*found;
  }
};

std::optional<Box> box_in(ByteSource& file, const Box& parent, std::string_view type) {
  for (const Box& box : boxes_between(file, parent.body, parent.end)) {
    if (box.type == type) return box;
  }
  return {};
}

/// Of the fields before a sample entry's own boxes. QuickTime has three versions of a sound's.
int sample_entry_fields(ByteSource& file, const Box& entry, std::string_view handler) {
  if (handler == "vide") return 78;
  const std::uint64_t version = big_endian(file.peek(entry.body + 8, 2));
  return version == 2 ? 64 : (version == 1 ? 44 : 28);
}

/// `handler` is "soun" or "vide". A track that is too damaged has an empty path.
std::vector<Mp4Track> tracks_of(ByteSource& file, std::string_view handler) {
  const auto movie = box_in(file, {"", 0, 0, file.size().value_or(0)}, "moov");
  if (!movie) return {};
  std::vector<Mp4Track> tracks;
  for (const Box& trak : boxes_between(file, movie->body, movie->end)) {
    const auto media = trak.type == "trak" ? box_in(file, trak, "mdia") : std::nullopt;
    const auto kind = media ? box_in(file, *media, "hdlr") : std::nullopt;
    if (!kind || file.peek(kind->body + 8, 4) != handler) continue;
    Mp4Track& track = tracks.emplace_back();
    std::vector<Box> path{*movie, trak, *media};
    for (const char* type : {"minf", "stbl", "stsd"}) {
      if (const auto next = box_in(file, path.back(), type)) path.push_back(*next);
    }
    const auto entries = boxes_between(file, path.back().body + 8, path.back().end);
    if (path.back().type != "stsd" || entries.empty()) continue;
    const Box& entry = path.emplace_back(entries[0]);
    track.extensions =
        boxes_between(file, entry.body + sample_entry_fields(file, entry, handler), entry.end);
    track.path = std::move(path);
  }
  return tracks;
}

/// Version, type, order, ACN, SN3D, the number of channels, and the channel of each component.
std::string spatial_audio_box(int channels) {
  std::string body = std::string(2, '\0') +
                     big_endian_bytes(std::lround(std::sqrt(channels)) - 1, 4) +
                     std::string(2, '\0') + big_endian_bytes(channels, 4);
  for (int c = 0; c < channels; ++c) body += big_endian_bytes(c, 4);
  return big_endian_bytes(kBoxHeader + body.size(), 4) + "SA3D" + body;
}

Names spatial_audio_labels(std::string_view body) {
  constexpr std::size_t kMapOffset = 12;
  constexpr int kHeadLockedBit = 0x80;
  if (body.size() < kMapOffset || body[0] != 0 || (body[1] & ~kHeadLockedBit & 0xFF) != 0 ||
      big_endian(body.substr(6, 2)) != 0)
    return {};
  const std::uint64_t side = big_endian(body.substr(2, 4)) + 1;
  const std::uint64_t channels = big_endian(body.substr(8, 4));
  if (channels > kMostChannels || side > channels || side * side > channels ||
      body.size() < kMapOffset + 4 * channels)
    return {};
  Names labels(channels);
  for (std::size_t acn = 0; acn < side * side; ++acn) {
    const std::uint64_t channel = big_endian(body.substr(kMapOffset + 4 * acn, 4));
    if (channel >= channels) return {};
    labels[channel] = ambisonic_label("ambix", static_cast<int>(acn));
  }
  return AmbisonicChannels::among(labels) ? labels : Names();
}

std::string bytes_of(ByteSource& file, const Box& box) {
  return file.peek(box.start, std::min(box.end - box.start, kLargestMovieBox));
}

/// Puts `boxes` at `offset`, within the last of `parents`. Only `moov`, the first, grows, so no
/// sample moves.
void insert_boxes(const std::filesystem::path& path, std::span<const Box> parents,
                  std::int64_t offset, const std::string& boxes) {
  const Box& movie = parents[0];
  ByteSource file(path);
  std::string bytes = bytes_of(file, movie);
  if (movie.start + std::ssize(bytes) != file.size())
    fail("its index is too large, or not at its end");
  bytes.insert(offset - movie.start, boxes);
  for (const Box& parent : parents)
    bytes.replace(parent.start - movie.start, 4,
                  big_endian_bytes(parent.end - parent.start + boxes.size(), 4));
  std::fstream out(path, std::ios::in | std::ios::out | std::ios::binary);
  out.seekp(movie.start).write(bytes.data(), std::ssize(bytes)).flush();
  if (!out) fail("{}", std::generic_category().message(errno));
}

/// A sample entry may end in zeros, which end its list of boxes.
void extend_entry(const std::filesystem::path& path, const Mp4Track& track,
                  const std::string& boxes) {
  insert_boxes(path, track.path,
               track.extensions.empty() ? track.path.back().end : track.extensions.back().end,
               boxes);
}

std::optional<Mp4Track> first_track(ByteSource& file, std::string_view handler) {
  std::vector<Mp4Track> tracks = tracks_of(file, handler);
  if (tracks.empty() || tracks[0].path.empty()) return {};
  return std::move(tracks[0]);
}

std::optional<Mp4Track> first_track(const std::filesystem::path& path, std::string_view handler) {
  ByteSource file(path);
  return first_track(file, handler);
}

bool copy_spherical_boxes(const std::filesystem::path& path, ByteSource* source) {
  const auto ours = first_track(path, "vide");
  if (!ours) return false;
  const auto theirs = source != nullptr ? first_track(*source, "vide") : std::nullopt;
  bool spherical = ours->extension("sv3d") != nullptr;
  if (!theirs) return spherical;
  std::string missing;
  for (const Box& box : theirs->extensions) {
    if ((box.type == "st3d" || box.type == "sv3d") && ours->extension(box.type) == nullptr)
      missing += bytes_of(*source, box);
  }
  spherical = spherical || theirs->extension("sv3d") != nullptr;
  if (!missing.empty()) extend_entry(path, *ours, missing);
  for (const Box& box : boxes_between(*source, theirs->trak().body, theirs->trak().end)) {
    if (box.type != "uuid" || source->peek(box.body, kSphericalUuid.size()) != kSphericalUuid)
      continue;
    const Mp4Track grown = first_track(path, "vide").value_or(*ours);
    insert_boxes(path, std::span(grown.path).first(2), grown.trak().end, bytes_of(*source, box));
    return true;
  }
  return spherical;
}

}  // namespace

std::optional<SpatialAudioTrack> find_spatial_audio(ByteSource& file) {
  const std::vector<Mp4Track> tracks = tracks_of(file, "soun");
  for (int index = 0; index < std::ssize(tracks); ++index) {
    const Box* box = tracks[index].extension("SA3D");
    if (box == nullptr) continue;
    Names labels = spatial_audio_labels(bytes_of(file, *box).substr(box->body - box->start));
    if (!labels.empty()) return SpatialAudioTrack{index, std::move(labels)};
  }
  return {};
}

bool add_spatial_boxes(const std::filesystem::path& path, int ambix_channels, ByteSource* source) {
  if (ambix_channels > 0) {
    const auto sound = first_track(path, "soun");
    if (!sound) fail("ffmpeg gave it no sound track");
    if (sound->extension("SA3D") == nullptr)
      extend_entry(path, *sound, spatial_audio_box(ambix_channels));
  }
  return copy_spherical_boxes(path, source);
}

}  // namespace earfield
