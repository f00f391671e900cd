#pragma once

#include <mutex>

#include "hrtf/hrir_set.h"
#include "hrtf/sofa.h"

namespace earfield {

/// All that one file holds at one sample rate: a set of HRIRs, or BRIRs, which may have a set for
/// each loudspeaker of their room. Any thread but the audio thread may use it.
class HrirBank {
 public:
  HrirBank(HeadResponses head, double rate, HrirSet::Equalisation equalisation);

  /// Reads the file, unless it was read lately and has not changed.
  static std::shared_ptr<const HrirBank> load(const File& file, double rate,
                                              HrirSet::Equalisation equalisation);

  /// Whether it is one set, with no reverberation to speak of.
  bool free_field() const { return free_field_; }
  /// For a source in that direction of the room: the nearest loudspeaker's.
  std::shared_ptr<const HrirSet> set_for(Vec3 direction) const;
  /// Where a loudspeaker's feed belongs: at the room's own loudspeaker, if one is near.
  Vec3 place_for_feed(Vec3 direction) const;

 private:
  std::size_t nearest_loudspeaker(Vec3 direction) const;

  double rate_;
  HrirSet::Equalisation equalisation_;
  std::vector<Vec3> loudspeakers_;
  bool free_field_;
  /// A room's sets are large, so each is made when it is first needed, from measurements that then
  /// go.
  mutable std::mutex mutex_;
  mutable std::vector<MeasuredHrirs> measured_;
  mutable std::vector<std::shared_ptr<const HrirSet>> sets_;
};

}  // namespace earfield
