#include "engine/io/foreign_arrays.h"

#include <algorithm>
#include <set>

#include <libconfig.h++>
#include <pugixml.hpp>

#include "engine/text/user_error.h"
#include "engine/text/words.h"

namespace earfield {

namespace {

constexpr std::size_t kMostForeignMegabytes = 4;
constexpr double kFarthest = 1e6;

}  // namespace

std::vector<Microphone> read_acoular_array(const File& file) {
  const std::string text = file.text(kMostForeignMegabytes);
  pugi::xml_document document;
  if (const auto parsed = document.load_string(text.c_str()); !parsed) {
    const auto line =
        1 + std::count(text.begin(),
                       text.begin() + std::min<std::ptrdiff_t>(parsed.offset, std::ssize(text)),
                       '\n');
    fail("{}:{}: {}", file.name(), line, lower_case(parsed.description()));
  }
  std::vector<Microphone> microphones;
  for (const pugi::xml_node element : document.document_element().children("pos")) {
    const auto coordinate = [&](const char* axis) {
      const auto number = parse_number(trimmed(element.attribute(axis).value()));
      if (!number || std::abs(*number) > kFarthest)
        fail("{}: microphone {} has no usable '{}'", file.name(), microphones.size() + 1, axis);
      return *number;
    };
    microphones.push_back({{coordinate("x"), coordinate("y"), coordinate("z")}});
  }
  if (microphones.empty())
    fail("{} has no <pos> elements, so it is not an Acoular array", file.name());
  return microphones;
}

ArrayDescription read_odas_array(const File& file) {
  const std::string text = file.text(kMostForeignMegabytes);
  // The parser would end the program over a file that it cannot include.
  if (text.find("@include") != std::string::npos)
    fail("{}: @include is not supported; paste the file in", file.name());
  libconfig::Config config;
  config.setAutoConvert(true);
  ArrayDescription array;
  try {
    config.readString(text);
    for (const libconfig::Setting& microphone : config.lookup("general.mics")) {
      const libconfig::Setting& mean = microphone.lookup("mu");
      array.microphones.push_back({{mean[0], mean[1], mean[2]}});
      if (!(norm(array.microphones.back().position) < kFarthest))
        fail("{}:{}: that is no usable position", file.name(), mean.getSourceLine());
    }
    if (config.exists("mapping.map")) {
      for (const libconfig::Setting& channel : config.lookup("mapping.map"))
        array.channels.push_back(std::max(0, static_cast<int>(channel)) - 1);
    }
  } catch (const libconfig::ParseException& error) {
    fail("{}:{}: {}", file.name(), error.getLine(), error.getError());
  } catch (const libconfig::SettingException& error) {
    fail("{} is not an ODAS configuration: '{}' is missing or of the wrong kind", file.name(),
         error.getPath());
  }
  if (!array.channels.empty() &&
      (array.channels.size() != array.microphones.size() ||
       std::set(array.channels.begin(), array.channels.end()).size() < array.channels.size() ||
       std::ranges::min(array.channels) < 0))
    fail("{}: 'map' must give another channel, from 1, for each of its {}", file.name(),
         counted(std::ssize(array.microphones), "microphone"));
  return array;
}

}  // namespace earfield
