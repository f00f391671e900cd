#include "hrtf/hrir_bank.h"

#include <deque>
#include <utility>

#include "hrtf/equalisation.h"

namespace earfield {
namespace {

constexpr double kLongestFreeFieldSeconds = 0.05;
/// From 5.1's surrounds to either pair of 7.1's.
constexpr double kFarthestFeedDegrees = 26;

}  // namespace

HrirBank::HrirBank(HeadResponses head, double rate, HrirSet::Equalisation equalisation)
    : rate_(rate),
      equalisation_(equalisation),
      loudspeakers_(std::move(head.loudspeakers)),
      free_field_(loudspeakers_.empty() ||
                  (head.sets.size() == 1 &&
                   head.sets[0].responses.width() < kLongestFreeFieldSeconds * head.sets[0].rate)),
      measured_(std::move(head.sets)),
      sets_(measured_.size()) {}

std::size_t HrirBank::nearest_loudspeaker(Vec3 direction) const {
  return std::ranges::max_element(loudspeakers_, {},
                                  [&](Vec3 loudspeaker) { return dot(loudspeaker, direction); }) -
         loudspeakers_.begin();
}

std::shared_ptr<const HrirSet> HrirBank::set_for(Vec3 direction) const {
  const std::lock_guard lock(mutex_);
  const bool several = sets_.size() > 1;
  const std::size_t index = several ? nearest_loudspeaker(direction) : 0;
  if (sets_[index]) return sets_[index];
  const auto latency = several ? HrirSet::Latency::common : HrirSet::Latency::least;
  sets_[index] =
      equalisation_ == HrirSet::Equalisation::none
          ? std::make_shared<HrirSet>(measured_[index], rate_, latency)
          : std::make_shared<HrirSet>(diffuse_field_equalised(measured_[index]), rate_, latency);
  measured_[index] = {};
  return sets_[index];
}

Vec3 HrirBank::place_for_feed(Vec3 direction) const {
  if (loudspeakers_.size() < 2) return direction;
  const Vec3 nearest = loudspeakers_[nearest_loudspeaker(direction)];
  return degrees_between(nearest, direction) < kFarthestFeedDegrees ? nearest : direction;
}

std::shared_ptr<const HrirBank> HrirBank::load(const File& file, double rate,
                                               HrirSet::Equalisation equalisation) {
  using Key = std::tuple<FileStamp, double, HrirSet::Equalisation>;
  constexpr std::size_t kKept = 4;
  static std::mutex mutex;
  static std::deque<std::pair<Key, std::shared_ptr<const HrirBank>>> recent;

  const Key key{file.stamp(), rate, equalisation};
  const std::lock_guard lock(mutex);
  for (const auto& [known, bank] : recent) {
    if (known == key) return bank;
  }
  recent.emplace_front(key, std::make_shared<HrirBank>(read_head(file), rate, equalisation));
  if (recent.size() > kKept) recent.pop_back();
  return recent.front().second;
}

std::shared_ptr<const HrirSet> HrirSet::load(const File& file, double rate,
                                             Equalisation equalisation) {
  const auto bank = HrirBank::load(file, rate, equalisation);
  if (!bank->free_field())
    fail(
        "{} holds the responses of a room, and this needs those of a free field; only the 'hrtf' "
        "node plays BRIRs, as in 'binaural' and 'regions-binaural'",
        file.name());
  return bank->set_for(kFront);
}

}  // namespace earfield
