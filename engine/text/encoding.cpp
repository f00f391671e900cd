#include "engine/text/encoding.h"

#include <bit>
#include <cstdint>

#include <iconv.h>

#include "engine/text/user_error.h"

namespace earfield {
namespace {

/// Our formats begin with an ASCII character, so a zero byte beside it gives UTF-16 away.
const char* wide_encoding(const std::string& bytes) {
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xff\xfe") || (bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff") || (bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
  return nullptr;
}

/// Leaves `bytes` as they are if they are not in `encoding`.
void convert_to_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return;
  std::string text(2 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread == 0) bytes = text.substr(0, text.size() - room);
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& name) {
  if (const char* encoding = wide_encoding(bytes)) convert_to_utf8(bytes, encoding);
  // A crash leaves zeros where a log's last rows were to be.
  if (bytes.find('\n') != std::string::npos) bytes.resize(bytes.find_last_not_of('\0') + 1);
  if (bytes.find('\0') != std::string::npos) fail("{} is not a text file", name);
  std::string text;
  text.reserve(bytes.size());
  for (std::size_t i = bytes.starts_with("\ufeff") ? 3 : 0; i < bytes.size(); ++i) {
    if (bytes[i] != '\r') {
      text += bytes[i];
    } else if (bytes[i + 1] != '\n') {
      text += '\n';
    }
  }
  return text;
}

std::string printable(std::string_view text) {
  constexpr std::size_t kLongest = 300;
  text = text.substr(0, kLongest);
  const auto byte = [&](std::size_t i) -> unsigned {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0U;
  };
  std::string shown;
  for (std::size_t i = 0; i < text.size();) {
    const unsigned first = byte(i);
    const std::size_t length = std::max(std::countl_one(static_cast<unsigned char>(first)), 1);
    // UTF-8 has further control codes, from C2 80 to C2 9F.
    bool sound = length == 1
                     ? first >= ' ' && first <= '~'
                     : first <= 0xF4 && (first > 0xC2 || (first == 0xC2 && byte(i + 1) > 0x9F));
    for (std::size_t k = 1; k < length; ++k) sound = sound && (byte(i + k) & 0xC0) == 0x80;
    shown += sound ? text.substr(i, length) : "?";
    i += sound ? length : 1;
  }
  return shown;
}

}  // namespace earfield
