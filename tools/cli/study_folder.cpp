#include "tools/cli/study_folder.h"

#include "engine/io/pending_file.h"
#include "tools/cli/console.h"
#include "tools/cli/graph_options.h"
#include "tools/cli/interrupts.h"

namespace earfield {

std::vector<Outcome> run_with_progress(const Study& study, RunnerOptions options) {
  ProgressBar bar("Running");
  options.warn = print_warning;
  options.progress = [&](double done) {
    throw_if_interrupted();
    bar.show(done);
  };
  options.heed = throw_if_interrupted;
  make_folder(options.folder);
  catch_interrupts();
  bar.show(0);
  return run_study(study, catalogue(), options);
}

void report_failures(const std::vector<SceneSummary>& scenes) {
  const Names failures = failures_in(scenes, print_warning);
  std::ranges::for_each(failures, print_error);
  if (!failures.empty())
    fail("{} failed; the other results are kept", counted(std::ssize(failures), "variant"));
}

}  // namespace earfield
