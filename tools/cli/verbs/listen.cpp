#include <thread>

#include "engine/host/host_threads.h"
#include "tools/cli/browser_flags.h"
#include "tools/cli/console.h"
#include "tools/cli/graph_options.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/listening_site.h"
#include "tools/cli/study_folder.h"
#include "tools/cli/verb.h"

namespace earfield {
namespace {

constexpr int kUsualAbxRepeats = 10;

class Listen final : public Verb {
 public:
  Usage usage() override {
    std::vector<Option> options{
        {"STUDY", &study_, "", "A study file, or a stock study", true},
        {"-o,--output", &folder_, "DIR",
         "Its folder, as for 'ablate'; answers.csv there is added to", true},
        {.names = "--method",
         .target = &method_,
         .value_name = "NAME",
         .help =
             "mushra rates all variants beside a reference; abx asks if each can be told from it",
         .choices = {"mushra", "abx"}},
        {"--reference", &choice_.reference, "VARIANT",
         "What they are compared with (the true ears)"},
        {"--scene", &choice_.scenes, "NAME", "Only this scene; may be repeated"},
        {"--variant", &choice_.variants, "NAME", "Only this variant; may be repeated"},
        {.names = "--repeats",
         .target = &repeats_,
         .value_name = "N",
         .help = "How often each trial comes (1, or 10 in ABX)",
         .least = 1,
         .most = 100}};
    std::ranges::copy(server_options("test", server_), std::back_inserter(options));
    return {
        "listen",
        "Serves a study to browsers as a blind listening test, MUSHRA or ABX",
        options,
        {"listen mine.yaml -o mine", "listen mine.yaml -o mine --method abx --reference stock"}};
  }

  void run() override {
    const Study study = Study::load(study_, *catalogue().stock);
    const std::vector<Outcome> outcomes =
        run_with_progress(study, {.folder = folder_, .jobs = available_threads()});
    const std::vector<SceneSummary> scenes = summarise(outcomes);
    // This also finds any fault in the answers so far, before more are added.
    write_report(study, scenes, folder_);
    report_failures(scenes);

    const bool abx = method_ == "abx";
    ListeningTest test(
        listening_items(scenes, folder_, choice_),
        {abx ? ListeningTest::Method::abx : ListeningTest::Method::mushra,
         repeats_ > 0 ? repeats_ : (abx ? kUsualAbxRepeats : 1), folder_, std::random_device()()});
    serve(test, [&] { write_report(study, scenes, folder_); });
    write_report(study, scenes, folder_);
    print_note(fmt::format("The answers are in answers.csv and report.html in {}", folder_));
  }

 private:
  void serve(ListeningTest& test, const std::function<void()>& report) const {
    const WebServer server(server_, std::nullopt, listening_site(test));
    print_note(fmt::format("Each listener has {}. Ctrl-C ends it. The test is at {}",
                           counted(test.trials(), "trial"), server.url()));
    for (int reported = 0; !interrupted();
         std::this_thread::sleep_for(std::chrono::milliseconds(50))) {
      if (const int finished = test.finished(); std::exchange(reported, finished) != finished) {
        try {
          report();
        } catch (const UserError& error) {
          print_warning(error.what());
        }
        print_note(fmt::format("{} finished", counted(finished, "listener")));
      }
    }
  }

  std::string study_;
  std::string folder_;
  std::string method_ = "mushra";
  ListeningChoice choice_{.warn = print_warning};
  int repeats_ = 0;
  WebServer::Options server_{.port = 8742};
};

}  // namespace

std::unique_ptr<Verb> listen_verb() { return std::make_unique<Listen>(); }

}  // namespace earfield
