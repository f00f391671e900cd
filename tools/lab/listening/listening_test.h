#pragma once

#include <mutex>
#include <random>

#include "tools/lab/listening/stimuli.h"

namespace earfield {

/// A blind test, for any number of listeners at once. Each gets the trials, and the stimuli within
/// each, in an order of their own, and is never told which is which. Any thread may call it, and
/// it throws UserError.
class ListeningTest {
 public:
  enum class Method { mushra, abx };

  struct Options {
    Method method = Method::mushra;
    /// How often each trial comes.
    int repeats = 1;
    /// Where the answers go.
    std::filesystem::path folder;
    unsigned seed = 0;
  };

  /// What a listener may know of the trial that is due.
  struct Turn {
    /// From 1; past `trials` at the end.
    int number;
    int trials;
    /// Stimulus 0 is the reference, or X. The others are to be rated, or are A and B.
    int stimuli = 0;
    int rate = 0;
  };

  ListeningTest(std::vector<ListeningItem> items, Options options);

  Method method() const { return options_.method; }
  int trials() const { return trials_; }
  /// How many listeners have come to the end.
  int finished() const { return finished_; }

  /// Returns the key of a new session.
  std::string start(const std::string& listener);
  Turn turn(const std::string& session);
  /// `number` must be that of the trial that is due.
  const RowBuffer& sound(const std::string& session, int number, int stimulus);
  /// A rating for each stimulus from 1; or the one that X is, 1 or 2. It is stored at once.
  void answer(const std::string& session, int number, const std::vector<int>& values);

 private:
  struct Trial {
    const ListeningItem* item;
    std::vector<const Stimulus*> stimuli;
  };

  struct Session {
    std::string listener;
    std::string started;
    std::vector<Trial> trials;
    int done = 0;
  };

  void add_mushra_trials(const ListeningItem& item, std::vector<Trial>& trials);
  void add_abx_trials(const ListeningItem& item, std::vector<Trial>& trials);
  std::vector<Trial> shuffled_trials();
  Session& session_of(const std::string& key);
  const Trial& due(const std::string& session, int number);

  std::vector<ListeningItem> items_;
  Options options_;
  std::mutex mutex_;
  std::mt19937 random_;
  int trials_;
  std::map<std::string, Session> sessions_;
  std::atomic<int> finished_ = 0;
};

}  // namespace earfield
