#include "tools/plugin/instance.h"

namespace earfield {

std::unique_ptr<PluginCore> make_plugin_core(int inputs, double rate) {
  // Never destroyed, since a host may exit with its plug-ins still running.
  static const Engine& engine = *new Engine;
  return std::make_unique<Instance>(engine, inputs, rate, [inputs](const std::string& message) {
    std::fputs(fmt::format("Earfield {}: {}\n", inputs, message).c_str(), stderr);
  });
}

}  // namespace earfield
