#include <cstdio>

#include "engine/host/host_threads.h"
#include "engine/io/pending_file.h"
#include "tools/cli/console.h"
#include "tools/cli/graph_options.h"
#include "tools/cli/study_folder.h"
#include "tools/cli/verb.h"

namespace earfield {

namespace {

class Ablate final : public Verb {
 public:
  Usage usage() override {
    return {"ablate",
            "Runs a study's variants on its scenes, scores them, and writes a report",
            {{"STUDY", &study_, "", "A study file, or a stock study ('earfield graphs' lists them)",
              true},
             {"-o,--output", &folder_, "DIR",
              "The folder to write in; results there that are current are kept", true},
             {"--shard", &shard_, "K/N", "Does only the Kth of N parts, and writes no summary"},
             {"--merge", &merged_, "DIR",
              "Takes over the runs that a shard left in this folder; may be repeated"},
             {.names = "--jobs",
              .target = &jobs_,
              .value_name = "N",
              .help = "Runs under way at once (the processors)",
              .least = 1,
              .most = 1024}},
            {"ablate niwa2018-regions -o regions", "ablate mine.yaml -o part2 --shard 2/3",
             "ablate mine.yaml -o all --merge part1 --merge part2 --merge part3"}};
  }

  void run() override {
    const Study study = Study::load(study_, *catalogue().stock);
    const std::vector<Outcome> outcomes = run_all(study);
    const std::vector<SceneSummary> scenes = summarise(outcomes);
    const auto reused = std::ranges::count(outcomes, true, &Outcome::reused);
    print_note(
        fmt::format("{}, of which {} had been done", counted(std::ssize(outcomes), "run"), reused));
    if (shard_.empty()) {
      write_text(std::filesystem::path(folder_) / "results.csv", results_csv(outcomes));
      write_report(study, scenes, folder_);
      fmt::print("{}", terminal_table(scenes));
      std::fflush(stdout);
      print_note(fmt::format("Wrote results.csv and report.html in {}", folder_));
    }
    report_failures(scenes);
  }

 private:
  std::vector<Outcome> run_all(const Study& study) const {
    RunnerOptions options{folder_, {merged_.begin(), merged_.end()}, 0, 1, jobs_};
    if (!shard_.empty()) {
      const std::size_t slash = shard_.find('/');
      const double k = parse_number(shard_.substr(0, slash)).value_or(0);
      const double n =
          slash == std::string::npos ? 0 : parse_number(shard_.substr(slash + 1)).value_or(0);
      if (k < 1 || k > n || n > 1e6 || k != std::floor(k) || n != std::floor(n))
        fail("--shard {}: write K/N, with K from 1 to N", shard_);
      options.shard = static_cast<int>(k) - 1;
      options.shards = static_cast<int>(n);
    }
    for (const auto& other : options.merged) {
      if (!is_directory(other)) fail("--merge {}: there is no such folder", other.string());
    }
    return run_with_progress(study, options);
  }

  std::string study_;
  std::string folder_;
  std::string shard_;
  Names merged_;
  int jobs_ = available_threads();
};

}  // namespace

std::unique_ptr<Verb> ablate_verb() { return std::make_unique<Ablate>(); }

}  // namespace earfield
