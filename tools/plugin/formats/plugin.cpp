// The plug-in as DPF has it, from which the build makes each format and size.

#include <algorithm>
#include <atomic>
#include <string>

#include <DistrhoPlugin.hpp>

#include "tools/plugin/plugin_core.h"

namespace earfield {
namespace {

// Hosts store automation by these numbers, so a new control goes after the last.
constexpr std::uint32_t kFirstGraphControl = std::tuple_size_v<decltype(HostControls::head)>;
constexpr std::uint32_t kPanelControl = kFirstGraphControl + kGraphControls;
constexpr std::uint32_t kStatusControl = kPanelControl + 1;
/// LV2 tells of a bounce through a control, and the other formats by `note_offline`.
constexpr std::uint32_t kOfflineControl = kStatusControl + 1;
#ifdef DISTRHO_PLUGIN_TARGET_LV2
constexpr std::uint32_t kControls = kOfflineControl + 1;
#else
constexpr std::uint32_t kControls = kOfflineControl;
#endif

struct HeadControl {
  const char* symbol;
  const char* name;
  const char* unit;
  float reach;
  const char* help;
};

constexpr std::array<HeadControl, kFirstGraphControl> kHeadControls{
    {{"yaw", "Yaw", "deg", 180, "Turns the head to the left."},
     {"pitch", "Pitch", "deg", 180, "Makes it look up."},
     {"roll", "Roll", "deg", 180, "Lowers its right ear."},
     {"x", "Forward", "m", 10, "Moves it forward from the seat."},
     {"y", "Left", "m", 10, "Moves it to the left."},
     {"z", "Up", "m", 10, "Moves it up."}}};

void describe(DISTRHO::Parameter& parameter, std::uint32_t hints, const std::string& symbol,
              const std::string& name, const char* help) {
  parameter.hints = hints;
  parameter.symbol = symbol.c_str();
  parameter.name = name.c_str();
  parameter.description = help;
}

void describe_status(DISTRHO::Parameter& parameter) {
  describe(parameter, DISTRHO::kParameterIsOutput | DISTRHO::kParameterIsInteger, "status",
           "Status", "The panel has the message.");
  // In the order of PluginStatus. DPF frees them.
  parameter.enumValues.values = new DISTRHO::ParameterEnumerationValue[]{
      {0, "Playing"}, {1, "Warning: open the panel"}, {2, "Silent: open the panel"}};
  parameter.enumValues.count = 3;
  parameter.enumValues.restrictedMode = true;
  parameter.ranges = {0, 0, 2};
}

class EarfieldPlugin final : public DISTRHO::Plugin {
 public:
  EarfieldPlugin()
      : Plugin(kControls, 0, 1), core_(make_plugin_core(EARFIELD_INPUTS, getSampleRate())) {}

  static EarfieldPlugin& at(void* plugin) {
    return *static_cast<EarfieldPlugin*>(static_cast<Plugin*>(plugin));
  }

  void set_offline(bool offline) { values_[kOfflineControl] = offline ? 1 : 0; }

  void activate() override {
    core_->activate();
    setLatency(core_->latency());
  }

 private:
  const char* getLabel() const override {
    return EARFIELD_WITH_NUMBER("earfield_", EARFIELD_INPUTS);
  }
  const char* getDescription() const override {
    return "Turns a microphone array, Ambisonics or a mix into head-tracked sound for headphones.";
  }
  const char* getMaker() const override { return "Earfield"; }
  const char* getLicense() const override { return "GPL-3.0"; }
  std::uint32_t getVersion() const override { return d_version(EARFIELD_VERSION_PARTS); }
  std::int64_t getUniqueId() const override {
    return d_cconst('E', 'f', '0' + EARFIELD_INPUTS / 10, '0' + EARFIELD_INPUTS % 10);
  }

  void initAudioPort(bool input, std::uint32_t index, DISTRHO::AudioPort& port) override {
    Plugin::initAudioPort(input, index, port);
    if (!input || EARFIELD_INPUTS == 2) port.groupId = DISTRHO::kPortGroupStereo;
  }

  void initParameter(std::uint32_t index, DISTRHO::Parameter& parameter) override {
    if (index < kFirstGraphControl) {
      const auto& [symbol, name, unit, reach, help] = kHeadControls[index];
      describe(parameter, DISTRHO::kParameterIsAutomatable, symbol, name, help);
      parameter.unit = unit;
      parameter.ranges = {0, -reach, reach};
    } else if (index < kPanelControl) {
      const std::string number = std::to_string(index - kFirstGraphControl + 1);
      describe(parameter, DISTRHO::kParameterIsAutomatable, "control" + number, "Control " + number,
               "Moves the live parameter that the panel names; at 0 it is as the graph has it.");
      parameter.ranges = {0, -1, 1};
    } else if (index == kPanelControl) {
      describe(parameter, DISTRHO::kParameterIsTrigger, "panel", "Open the panel",
               "Opens a page on which to choose the graph, the array, the HRTF set and a tracker.");
    } else if (index == kStatusControl) {
      describe_status(parameter);
    } else {
      describe(parameter, DISTRHO::kParameterIsBoolean, "offline", "Offline",
               "The host sets this during a bounce.");
    }
  }

  float getParameterValue(std::uint32_t index) const override {
    return index == kStatusControl ? static_cast<float>(core_->status()) : values_[index].load();
  }

  void setParameterValue(std::uint32_t index, float value) override {
    if (index != kPanelControl) {
      values_[index] = value;
    } else if (value > 0.5F) {
      core_->show_panel();
    }
  }

  void initState(std::uint32_t /*index*/, DISTRHO::State& state) override { state.key = "session"; }
  DISTRHO::String getState(const char* /*key*/) const override {
    return DISTRHO::String(core_->save().c_str());
  }
  void setState(const char* /*key*/, const char* value) override {
    core_->restore(value);
    setLatency(core_->latency());
  }

  void sampleRateChanged(double rate) override { core_->set_rate(rate); }

  void run(const float** inputs, float** outputs, std::uint32_t frames) override {
    HostControls controls{.offline = values_[kOfflineControl] > 0.5F,
                          .rolling = getTimePosition().playing};
    std::copy_n(values_.begin(), controls.head.size(), controls.head.begin());
    std::copy_n(values_.begin() + kFirstGraphControl, kGraphControls, controls.graph.begin());
    core_->process(inputs, outputs, static_cast<int>(frames), controls);
    setLatency(core_->latency());
  }

  std::unique_ptr<PluginCore> core_;
  /// Hosts set them from more threads than one.
  std::array<std::atomic<float>, kOfflineControl + 1> values_{};
};

}  // namespace

void note_offline(void* plugin, bool offline) { EarfieldPlugin::at(plugin).set_offline(offline); }
void note_reset(void* plugin) { EarfieldPlugin::at(plugin).activate(); }

}  // namespace earfield

// NOLINTNEXTLINE(readability-identifier-naming): DPF calls it.
DISTRHO::Plugin* DISTRHO::createPlugin() { return new earfield::EarfieldPlugin; }
