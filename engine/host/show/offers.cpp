#include "engine/host/show/offers.h"

#include "engine/host/show/stored_graph.h"

namespace earfield {
namespace {

std::optional<DeviceSide> device_side(const std::string& key) {
  if (key == "device") return DeviceSide::output;
  return key == "input-device" ? std::optional(DeviceSide::input) : std::nullopt;
}

bool sets(const std::string& key, const std::string& parameter) {
  return key == parameter || key.ends_with("." + parameter);
}

/// Less the licences and notes that lie among such files.
Names files_in(const std::filesystem::path& folder, const std::string& key) {
  const Names kinds =
      sets(key, "hrtf") ? Names{".sofa", ".wav"} : Names{".csv",  ".sofa", ".xml",  ".cfg", ".json",
                                                         ".yaml", ".wav",  ".flac", ".dsp"};
  Names files;
  for (const std::filesystem::path& file : disk().list(folder)) {
    if (disk().holds(file) && std::ranges::count(kinds, lower_case(file.extension().string())) > 0)
      files.push_back(file);
  }
  if (files.empty()) fail("{} has no file that ends in {}", folder.string(), listed(kinds, "or"));
  std::ranges::sort(files);
  return files;
}

YamlSource with_setting(YamlSource source, const std::string& key, const std::string& value) {
  std::erase_if(source.settings,
                [&](const std::string& setting) { return Override::parse(setting).key == key; });
  if (!value.empty()) source.settings.push_back(key + "=" + value);
  return source;
}

bool same_value(const std::string& key, const std::string& a, const std::string& b) {
  return same_graph(with_setting({}, key, a), with_setting({}, key, b));
}

}  // namespace

Offers::Offers(Rig& rig, const Names& flags) : rig_(rig) {
  for (const std::string& flag : flags) {
    try {
      const std::size_t equals = flag.find('=');
      if (equals == 0 || equals >= flag.size() - 1)
        fail("write array=NAME, hrtf=FILE, device=NAME or input-device=NAME");
      Offer& offer = offer_for(flag.substr(0, equals));
      const std::string value = flag.substr(equals + 1);
      std::error_code ignored;
      const bool is_folder =
          !device_side(offer.key) && is_directory(path_named(value, {}), ignored);
      for (const std::string& each :
           is_folder ? files_in(path_named(value, {}), offer.key) : Names{value})
        add(offer, each);
    } catch (const UserError& error) {
      fail("--offer {}: {}", flag, error.what());
    }
  }
}

Offers::Offer& Offers::offer_for(const std::string& key) {
  if (const auto known = std::ranges::find(offers_, key, &Offer::key); known != offers_.end())
    return *known;
  Offer& offer = offers_.emplace_back(Offer{key});
  if (const auto side = device_side(key)) {
    const StreamRequest& request = rig_.device().request();
    const Wiring& wiring = side == DeviceSide::input ? request.input : request.output;
    if (wiring.count() == 0) fail("--play takes the place of the device's input");
    offer.values = {wiring.device.id};
    offer.labels = {wiring.device.name};
    chosen_devices_[key] = 0;
  } else if (const std::string own = setting_of(key); own.empty()) {
    offer.values = {""};
    offer.labels = {"the graph's own"};
  } else {
    add(offer, own);
  }
  return offer;
}

void Offers::add(Offer& offer, const std::string& value) {
  const std::string& key = offer.key;
  std::string label = value;
  if (device_side(key)) {
    if (mentions(offer.labels[0], value)) return;
  } else {
    const auto is_same = [&](const std::string& other) { return same_value(key, value, other); };
    if (std::ranges::any_of(offer.values, is_same)) return;
    LiveGraph& graph = rig_.graph();
    const Catalogue& known = graph.catalogue();
    Graph::open(with_setting(graph.playing(), key, value), known);
    const bool is_array =
        sets(key, "array") && Override::parse(key + "=" + value).value.is_scalar();
    if (is_array || sets(key, "hrtf") || disk().holds(path_named(value, {}))) {
      const std::filesystem::path file = known.stock->find(value, is_array ? &kArrays : nullptr);
      graph.allow(file);
      for (const auto& part : is_array ? disk().behind_array(file) : Resources::Paths())
        graph.allow(part);
      if (std::ranges::count(offer.labels, file.stem().string()) == 0) label = file.stem();
    }
  }
  offer.values.push_back(value);
  offer.labels.push_back(label);
}

std::string Offers::setting_of(const std::string& key) const {
  std::string value;
  for (const std::string& setting : rig_.graph().playing().settings) {
    if (Override::parse(setting).key == key) value = setting.substr(setting.find('=') + 1);
  }
  return value;
}

std::optional<std::size_t> Offers::chosen(const Offer& offer) const {
  if (device_side(offer.key)) return chosen_devices_.at(offer.key);
  const std::string now = setting_of(offer.key);
  auto found = std::ranges::find(offer.values, now);
  // A cue may spell a path in another way.
  if (found == offer.values.end())
    found = std::ranges::find_if(
        offer.values, [&](const std::string& value) { return same_value(offer.key, value, now); });
  if (found == offer.values.end()) return {};
  return found - offer.values.begin();
}

void Offers::choose(const std::string& key, std::size_t index, const LiveGraph::Aside& aside) {
  const auto offer = std::ranges::find(offers_, key, &Offer::key);
  if (offer == offers_.end() || index >= offer->values.size())
    fail("the rig was not given that to choose; start it with --offer");
  if (const auto side = device_side(key)) {
    rig_.change_device(*side, offer->values[index], aside);
    chosen_devices_[key] = index;
    return;
  }
  const YamlSource source = with_setting(rig_.graph().playing(), key, offer->values[index]);
  // Without its setting, a param falls back on what an edit from a browser may have written.
  if (offer->values[index].empty()) rig_.graph().vet(source, aside);
  rig_.graph().recall({.graph = source}, aside);
}

}  // namespace earfield
