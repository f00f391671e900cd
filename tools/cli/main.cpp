#include <csignal>
#include <filesystem>

#include <CLI/CLI.hpp>
#include <malloc.h>

#include "engine/io/sound_set.h"
#include "faust/kernels.h"
#include "tools/cli/console.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/verb.h"

namespace earfield {
namespace {

constexpr int kUserMistake = 2;

/// How many words an option takes that can have a list of files. With many, the graph's name cannot
/// come after it, so that is tried only when words are left over.
enum class FileLists { one_each, many };

CLI::Option* add_file_list(CLI::App& command, const Option& option, Names& target) {
  const auto take = [&target](const Names& files) { target = in_counting_order(files); };
  CLI::Option* added = command.add_option_function<Names>(option.names, take, option.help);
  if (!option.names.starts_with('-')) return added;
  // A list may go on after other options, if its names show that it is the same one.
  command.add_option_function<Names>("FILES", [&target, take](const Names& more) {
    Names files = target;
    for (const std::string& file : more) {
      if (files.empty() || !are_namesakes(files.back(), file)) throw CLI::ExtrasError({file});
      files.push_back(file);
    }
    take(files);
  });
  return added;
}

template <class T>
void add_option(CLI::App& command, const Option& option, T& target, FileLists lists) {
  if constexpr (std::is_same_v<T, bool>) {
    command.add_flag(option.names, target, option.help);
  } else {
    const bool many =
        option.takes_file_list && (lists == FileLists::many || !option.names.starts_with('-'));
    CLI::Option* added = many ? add_file_list(command, option, *std::get<Names*>(option.target))
                              : command.add_option(option.names, target, option.help);
    added->type_name(option.value_name)->required(option.required)->allow_extra_args(many);
    if constexpr (std::is_arithmetic_v<T>) {
      added->check(
          CLI::Range(static_cast<T>(option.least), static_cast<T>(option.most)).description(""));
    }
    if (!option.choices.empty()) added->check(CLI::IsMember(option.choices));
  }
}

int run(int argc, char** argv, FileLists lists = FileLists::one_each) {
  CLI::App app("Earfield turns microphone-array audio into head-tracked 3-D sound.", "earfield");
  app.footer("Start with 'earfield demo'. 'earfield VERB --help' explains each verb.");
  app.set_version_flag("--version", [] {
    return fmt::format("earfield {} ({} kernels)", EARFIELD_VERSION, kernels().name);
  });
  app.require_subcommand(0, 1);

  Names names;
  for (const std::shared_ptr<Verb>& verb : all_verbs()) {
    const Usage usage = verb->usage();
    CLI::App& command = *app.add_subcommand(names.emplace_back(usage.name), usage.summary);
    for (const Option& option : usage.options) {
      std::visit([&](auto* target) { add_option(command, option, *target, lists); }, option.target);
    }
    command.footer("Examples:\n  earfield " + joined(usage.examples, "\n  earfield "));
    command.callback([verb] { verb->run(); });
  }

  if (argc < 2) {
    fmt::print(stderr, "{}", app.help());
    return kUserMistake;
  }
  const std::string first = argv[1];
  if (!first.starts_with('-') && std::ranges::count(names, first) == 0)
    fail("unknown verb '{}'; {}", first, suggestion(first, names));
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return app.exit(error);
    if (error.get_exit_code() == static_cast<int>(CLI::ExitCodes::ExtrasError) &&
        lists == FileLists::one_each)
      return run(argc, argv, FileLists::many);
    fail("{}; see 'earfield {}--help'", error.what(), first.starts_with('-') ? "" : first + " ");
  }
  return 0;
}

}  // namespace
}  // namespace earfield

int main(int argc, char** argv) {
  using namespace earfield;
  // A limit on file size should fail a write, not end the program before it can tidy up.
  std::signal(SIGXFSZ, SIG_IGN);
#ifdef __GLIBC__
  // Preparing a graph takes and frees buffers of megabytes. Reused, they save a fifth of the start.
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif

  try {
    return run(argc, argv);
  } catch (const Interrupted& interrupted) {
    print_error("interrupted");
    std::signal(interrupted.signal, SIG_DFL);
    std::raise(interrupted.signal);
  } catch (const UserError& error) {
    print_error(error.what());
    return kUserMistake;
  } catch (const UnknownInstructionSet& error) {
    print_error(error.what());
    return kUserMistake;
  } catch (const std::bad_alloc&) {
    print_error("out of memory");
  } catch (const std::exception& error) {
    print_error(error.what());
  }
  return 1;
}
