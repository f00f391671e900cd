#pragma once

#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "engine/text/words.h"

namespace earfield {

struct Option {
  /// "-o,--output", or a word in capitals for a positional argument.
  std::string names;
  /// A Names target may be given many times, and a bool is a flag.
  std::variant<std::string*, Names*, int*, double*, bool*> target;
  /// What the help calls the value.
  std::string value_name;
  std::string help;
  bool required = false;
  /// The range of a number.
  double least = 0;
  double most = 0;
  Names choices;
  /// Whether it names sound files, of which a shell's pattern may put several after it.
  bool takes_file_list = false;
};

struct Usage {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  Names examples;
};

/// One command of the program. Its options point at its own members.
class Verb {
 public:
  virtual ~Verb() = default;
  virtual Usage usage() = 0;
  /// Throws UserError for what the user can fix.
  virtual void run() = 0;
};

std::unique_ptr<Verb> render_verb();
std::unique_ptr<Verb> live_verb();
std::unique_ptr<Verb> publish_verb();
std::unique_ptr<Verb> devices_verb();
std::unique_ptr<Verb> simulate_verb();
std::unique_ptr<Verb> ablate_verb();
std::unique_ptr<Verb> listen_verb();
std::unique_ptr<Verb> score_verb();
std::unique_ptr<Verb> demo_verb();
std::unique_ptr<Verb> check_verb();
std::unique_ptr<Verb> draw_verb();
std::unique_ptr<Verb> nodes_verb();
std::unique_ptr<Verb> graphs_verb();
std::unique_ptr<Verb> inspect_verb();
std::unique_ptr<Verb> generate_verb();

/// In the order of the help.
inline std::vector<std::shared_ptr<Verb>> all_verbs() {
  return {demo_verb(),    render_verb(),   inspect_verb(), live_verb(),   publish_verb(),
          devices_verb(), simulate_verb(), ablate_verb(),  listen_verb(), score_verb(),
          check_verb(),   draw_verb(),     nodes_verb(),   graphs_verb(), generate_verb()};
}

}  // namespace earfield
