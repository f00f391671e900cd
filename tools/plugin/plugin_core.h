#pragma once

#include <array>
#include <memory>
#include <string>

// All that the plug-ins of each format and size know of Earfield: they share libearfield-plugin.

namespace earfield {

inline constexpr int kPluginOutputs = 2;
/// A host's controls are fixed, so so many stand for whichever live parameters a graph has.
inline constexpr int kGraphControls = 16;

/// What the host says with each block.
struct HostControls {
  /// Yaw, pitch and roll in degrees, and then x, y and z in metres from the seat.
  std::array<float, 6> head{};
  /// From -1 to 1, with 0 for the graph's own value.
  std::array<float, kGraphControls> graph{};
  /// Whether this is a bounce, for which no device is waiting.
  bool offline = false;
  /// Whether the transport is moving.
  bool rolling = false;
};

enum class PluginStatus { playing, warning, silent };

/// One instance of a plug-in. A fault is never thrown: it gives a message and silence.
class PluginCore {
 public:
  virtual ~PluginCore() = default;

  // Any thread but the audio thread.

  virtual void set_rate(double rate) noexcept = 0;
  /// What the host is to store, and what it stored.
  virtual std::string save() = 0;
  virtual void restore(const std::string& state) = 0;

  /// The first call loads the graph, and is not for the audio thread. Later ones make the next
  /// block start from silence; those are wait-free, since some hosts make them on that thread.
  virtual void activate() noexcept = 0;

  /// The audio thread. Unless it is `offline`, it never allocates, locks or waits. An output may
  /// be an input's memory.
  virtual void process(const float* const* inputs, float* const* outputs, int frames,
                       const HostControls& controls) noexcept = 0;

  // Any thread, and wait-free.

  virtual int latency() const noexcept = 0;
  virtual PluginStatus status() const noexcept = 0;
  /// Has the instance's page opened in a browser.
  virtual void show_panel() noexcept = 0;
};

/// With the stock that was installed with the library. It is all that the library exports.
std::unique_ptr<PluginCore> make_plugin_core(int inputs, double rate);

}  // namespace earfield
