#include "tools/lab/listening/listening_test.h"

#include <ctime>

#include <fmt/chrono.h>

#include "tools/lab/listening/answers.h"

namespace earfield {
namespace {

/// ITU-R BS.1534's limit, with the hidden reference and the anchors.
constexpr int kMostRated = 12;
constexpr std::size_t kMostSessions = 10000;
constexpr std::size_t kLongestName = 60;

}  // namespace

ListeningTest::ListeningTest(std::vector<ListeningItem> items, Options options)
    : items_(std::move(items)),
      options_(std::move(options)),
      random_(options_.seed),
      trials_(static_cast<int>(shuffled_trials().size())) {}

void ListeningTest::add_mushra_trials(const ListeningItem& item, std::vector<Trial>& trials) {
  std::vector<const Stimulus*> variants;
  variants.reserve(item.variants.size());
  for (const Stimulus& variant : item.variants) variants.push_back(&variant);
  std::ranges::shuffle(variants, random_);
  const std::size_t room = kMostRated - 1 - item.anchors.size();
  const std::size_t pages = (variants.size() + room - 1) / room;
  for (std::size_t page = 0; page < pages; ++page) {
    auto& stimuli = trials.emplace_back(Trial{&item, {&item.reference, &item.reference}}).stimuli;
    for (const Stimulus& anchor : item.anchors) stimuli.push_back(&anchor);
    for (std::size_t v = page; v < variants.size(); v += pages) stimuli.push_back(variants[v]);
    std::shuffle(stimuli.begin() + 1, stimuli.end(), random_);
  }
}

void ListeningTest::add_abx_trials(const ListeningItem& item, std::vector<Trial>& trials) {
  std::bernoulli_distribution coin;
  for (const Stimulus& variant : item.variants) {
    std::array pair{&item.reference, &variant};
    std::ranges::shuffle(pair, random_);
    trials.push_back({&item, {pair[coin(random_) ? 1 : 0], pair[0], pair[1]}});
  }
}

std::vector<ListeningTest::Trial> ListeningTest::shuffled_trials() {
  std::vector<Trial> trials;
  for (int repeat = 0; repeat < options_.repeats; ++repeat) {
    for (const ListeningItem& item : items_)
      method() == Method::mushra ? add_mushra_trials(item, trials) : add_abx_trials(item, trials);
  }
  std::ranges::shuffle(trials, random_);
  return trials;
}

std::string ListeningTest::start(const std::string& listener) {
  const std::string name(trimmed(listener));
  if (name.empty() || name.size() > kLongestName ||
      std::ranges::any_of(name, [](unsigned char c) { return c < ' '; }))
    fail("give a name or a code, of up to {} letters", kLongestName);
  const std::lock_guard lock(mutex_);
  if (sessions_.size() == kMostSessions) fail("the test is full");
  std::random_device entropy;
  std::string key = fmt::format("{:08x}{:08x}", entropy(), entropy());
  sessions_[key] = {name, fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr))),
                    shuffled_trials()};
  return key;
}

ListeningTest::Session& ListeningTest::session_of(const std::string& key) {
  const auto found = sessions_.find(key);
  if (found == sessions_.end())
    fail("the test has been started anew; your answers so far are kept");
  return found->second;
}

ListeningTest::Turn ListeningTest::turn(const std::string& session) {
  const std::lock_guard lock(mutex_);
  const Session& own = session_of(session);
  if (own.done == trials_) return {trials_ + 1, trials_};
  const Trial& trial = own.trials[own.done];
  return {own.done + 1, trials_, static_cast<int>(trial.stimuli.size()), trial.item->rate};
}

const ListeningTest::Trial& ListeningTest::due(const std::string& session, int number) {
  const Session& own = session_of(session);
  if (number != own.done + 1 || number > trials_)
    fail("trial {} is not the one that is due", number);
  return own.trials[own.done];
}

const RowBuffer& ListeningTest::sound(const std::string& session, int number, int stimulus) {
  const std::lock_guard lock(mutex_);
  const Trial& trial = due(session, number);
  if (stimulus < 0 || stimulus >= std::ssize(trial.stimuli))
    fail("there is no stimulus {}", stimulus);
  return trial.stimuli[stimulus]->sound;
}

void ListeningTest::answer(const std::string& session, int number, const std::vector<int>& values) {
  const std::lock_guard lock(mutex_);
  const Trial& trial = due(session, number);
  Session& own = session_of(session);
  const Stimulus& reference = trial.item->reference;
  std::vector<Answer> answers;
  const auto add = [&](int position, int value) {
    const Stimulus& stimulus = *trial.stimuli[position];
    answers.push_back({own.started, own.listener, method() == Method::mushra ? "mushra" : "abx",
                       number, trial.item->scene, trial.item->excerpt,
                       &stimulus == &reference ? kHiddenReference : stimulus.label, reference.label,
                       position, value, stimulus.mark, reference.mark});
  };
  if (method() == Method::abx) {
    if (values.size() != 1 || values[0] < 1 || values[0] > 2) fail("say whether X is A or B");
    add(trial.stimuli[1] == &reference ? 2 : 1,
        trial.stimuli[values[0]] == trial.stimuli[0] ? 1 : 0);
  } else {
    if (values.size() + 1 != trial.stimuli.size() || std::ranges::min(values) < 0 ||
        std::ranges::max(values) != 100)
      fail("rate each from 0 to 100, and at least one at 100");
    for (int i = 0; i < std::ssize(values); ++i) add(i + 1, values[i]);
  }
  append_answers(options_.folder, answers);
  if (++own.done == trials_) ++finished_;
}

}  // namespace earfield
