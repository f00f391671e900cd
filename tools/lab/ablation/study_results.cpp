#include "tools/lab/ablation/study_results.h"

#include "engine/io/pending_file.h"
#include "tools/lab/ablation/report.h"
#include "tools/lab/listening/listening_report.h"
#include "tools/pages/pages.h"

namespace earfield {

void write_report(const Study& study, const std::vector<SceneSummary>& scenes,
                  const std::filesystem::path& folder) {
  const std::vector<Answer> answers = read_answers(folder);
  const std::string listening =
      answers.empty() ? "" : listening_html(answers, clip_marks(scenes, folder));
  write_text(folder / "report.html",
             report_html(study, scenes, folder,
                         {page("report/report.css"), page("report/player.js"), listening}));
}

Names failures_in(const std::vector<SceneSummary>& scenes, const Warn& warn) {
  Names failures;
  for (const SceneSummary& scene : scenes) {
    for (const SceneSummary::Row& row : scene.rows) {
      const std::string subject = fmt::format("'{}' in '{}'", row.run->label(), scene.name);
      if (!row.error.empty()) {
        failures.push_back(fmt::format("{}: {}", subject, row.error));
      } else if (row.cells.empty()) {
        warn(fmt::format("{}: none of the metrics fits its output and the scene's truth", subject));
      }
    }
  }
  return failures;
}

}  // namespace earfield
