#pragma once

#include "engine/host/live/rig.h"

namespace earfield {

/// What a rig was given to choose from: devices, and values of its graph's params such as `array`
/// and `hrtf`. A controller picks one by its index, and so never names a file.
class Offers {
 public:
  struct Offer {
    /// "device", "input-device", or as before the '=' of --set.
    std::string key;
    /// The first is the one that the rig started with; an empty one is the graph's own.
    Names values;
    Names labels;
  };

  /// Each of `flags` is KEY=VALUE, and a folder stands for its files. Throws UserError.
  Offers(Rig& rig, const Names& flags);

  // The controlling thread.

  const std::vector<Offer>& all() const { return offers_; }
  /// Nothing if a cue has brought another value.
  std::optional<std::size_t> chosen(const Offer& offer) const;
  /// Throws UserError, and then all is as it was.
  void choose(const std::string& key, std::size_t index, const LiveGraph::Aside& aside);

 private:
  Offer& offer_for(const std::string& key);
  void add(Offer& offer, const std::string& value);
  /// Of the graph that is playing; empty if it has no such setting.
  std::string setting_of(const std::string& key) const;

  Rig& rig_;
  std::vector<Offer> offers_;
  std::map<std::string, std::size_t> chosen_devices_;
};

}  // namespace earfield
