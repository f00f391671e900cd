#include "tools/lab/ablation/runner.h"

#include <deque>
#include <fstream>
#include <future>
#include <set>
#include <thread>

#include <nlohmann/json.hpp>

#include "engine/io/pending_file.h"
#include "tools/lab/ablation/trial.h"

namespace earfield {

namespace {

using Json = nlohmann::ordered_json;

/// Written last, so a folder that has it is complete.
constexpr const char* kResultFile = "result.json";

std::optional<std::vector<Score>> stored_scores(const std::filesystem::path& folder,
                                                const std::string& fingerprint) {
  try {
    const Json result = Json::parse(std::ifstream(folder / kResultFile));
    if (result.at("fingerprint") != fingerprint || !exists(folder / "output.wav")) return {};
    std::vector<Score> scores;
    for (const auto& entry : result.at("scores").items())
      scores.push_back({entry.key(), entry.value()});
    return scores;
  } catch (const Json::exception&) {
    return {};
  }
}

void store(const std::filesystem::path& folder, const std::string& fingerprint, const Run& run,
           const std::vector<Score>& scores) {
  Json result{{"earfield", kFormatVersion}, {"version", EARFIELD_VERSION},
              {"fingerprint", fingerprint}, {"scene", run.scene_name},
              {"variant", run.label()},     {"seed", run.seed},
              {"scores", Json::object()}};
  if (!run.take.empty()) result["take"] = run.take;
  for (const auto& [name, value] : scores) result["scores"][name] = value;
  write_text(folder / kResultFile,
             result.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
}

void empty_folder(const std::filesystem::path& folder) {
  make_folder(folder);
  for (const char* name : {kResultFile, kOutputClip, kTruthClip, kLosslessOutputClip,
                           kLosslessTruthClip, "output.wav", "graph.yaml", "array.csv", "pose.csv"})
    remove(folder / name);
}

void copy_run(const std::filesystem::path& from, const std::filesystem::path& to) {
  empty_folder(to);
  for (const auto& entry : std::filesystem::directory_iterator(from)) {
    if (entry.path().filename() != kResultFile)
      copy_file(entry, to / entry.path().filename(),
                std::filesystem::copy_options::overwrite_existing);
  }
  copy_file(from / kResultFile, to / kResultFile);
}

class Runner {
 public:
  Runner(const Study& study, const Catalogue& catalogue, const RunnerOptions& options)
      : study_(study), catalogue_(catalogue), options_(options) {
    for (std::size_t i = options.shard; i < study.runs.size(); i += options.shards)
      outcomes_.push_back({&study.runs[i]});
  }

  std::vector<Outcome> run() {
    std::vector<std::future<void>> jobs(options_.jobs);
    for (auto& job : jobs) job = std::async(std::launch::async, &Runner::work, this);
    for (auto& job : jobs) job.get();
    return std::move(outcomes_);
  }

 private:
  void work() {
    for (std::size_t i = next_++; i < outcomes_.size(); i = next_++) {
      try {
        settle(outcomes_[i]);
      } catch (const std::exception& error) {
        outcomes_[i].error = error.what();
      }
      const std::lock_guard lock(mutex_);
      options_.progress(static_cast<double>(++done_) / static_cast<double>(outcomes_.size()));
    }
  }

  void settle(Outcome& outcome) {
    const Run& run = *outcome.run;
    const std::filesystem::path folder = options_.folder / run.folder();
    const bool clips = run.seed == study_.seeds[0];
    const std::string fingerprint =
        fingerprint_of(run, study_.metrics, catalogue_) + (clips ? "+clips" : "");
    auto scores = stored_scores(folder, fingerprint);
    for (auto other = options_.merged.begin(); !scores && other != options_.merged.end(); ++other) {
      scores = stored_scores(*other / run.folder(), fingerprint);
      if (scores) copy_run(*other / run.folder(), folder);
    }
    outcome.reused = scores.has_value();
    if (!scores) {
      empty_folder(folder);
      const auto material = material_of(run);
      scores = try_out(run, material.get(), study_.metrics, catalogue_, folder, clips,
                       std::bind_front(&Runner::warn_once, this), options_.heed);
      store(folder, fingerprint, run, *scores);
    }
    outcome.scores = *scores;
  }

  /// Made by the first thread that asks, and kept while its like may come.
  std::shared_future<Material> material_of(const Run& run) {
    const std::string key = Material::fingerprint(run, *catalogue_.stock).text();
    const std::lock_guard lock(mutex_);
    const auto known = std::ranges::find(materials_, key, &decltype(materials_)::value_type::first);
    if (known != materials_.end()) return known->second;
    if (std::ssize(materials_) > options_.jobs) materials_.pop_front();
    const auto make = [this, &run] {
      return Material::of(run, *catalogue_.stock, std::bind_front(&Runner::warn_once, this),
                          options_.heed);
    };
    return materials_.emplace_back(key, std::async(std::launch::deferred, make)).second;
  }

  void warn_once(const std::string& message) {
    const std::lock_guard lock(mutex_);
    if (warnings_.insert(message).second) options_.warn(message);
  }

  const Study& study_;
  const Catalogue& catalogue_;
  const RunnerOptions& options_;
  std::vector<Outcome> outcomes_;
  std::atomic<std::size_t> next_ = 0;
  std::mutex mutex_;
  int done_ = 0;
  std::deque<std::pair<std::string, std::shared_future<Material>>> materials_;
  std::set<std::string> warnings_;
};

}  // namespace

std::vector<Outcome> run_study(const Study& study, const Catalogue& catalogue,
                               const RunnerOptions& options) {
  return Runner(study, catalogue, options).run();
}

}  // namespace earfield
