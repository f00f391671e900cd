#include "tools/cli/study_folder.h"

#include "engine/io/pending_file.h"
#include "tools/cli/console.h"
#include "tools/cli/graph_options.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/pages.h"
#include "tools/lab/ablation/report.h"
#include "tools/lab/listening/listening_report.h"

namespace earfield {

std::vector<Outcome> run_with_progress(const Study& study, RunnerOptions options) {
  ProgressBar bar("Running");
  options.warn = print_warning;
  options.progress = [&](double done) {
    throw_if_interrupted();
    bar.show(done);
  };
  make_folder(options.folder);
  catch_interrupts();
  bar.show(0);
  return run_study(study, catalogue(), options);
}

void write_report(const Study& study, const std::vector<SceneSummary>& scenes,
                  const std::filesystem::path& folder) {
  const std::vector<Answer> answers = read_answers(folder);
  const std::string listening =
      answers.empty() ? "" : listening_html(answers, clip_marks(scenes, folder));
  write_text(folder / "report.html",
             report_html(study, scenes, folder,
                         {page("report/report.css"), page("report/player.js"), listening}));
}

void report_failures(const std::vector<SceneSummary>& scenes) {
  int failures = 0;
  for (const SceneSummary& scene : scenes) {
    for (const SceneSummary::Row& row : scene.rows) {
      const std::string subject = fmt::format("'{}' in '{}'", row.run->label(), scene.name);
      if (row.error.empty() && row.cells.empty())
        print_warning(
            fmt::format("{}: none of the metrics fits its output and the scene's truth", subject));
      if (row.error.empty()) continue;
      print_error(fmt::format("{}: {}", subject, row.error));
      ++failures;
    }
  }
  if (failures > 0) fail("{} failed; the other results are kept", counted(failures, "variant"));
}

}  // namespace earfield
