#pragma once

#include "engine/graph/processor.h"
#include "engine/host/show/controls.h"

namespace earfield {

constexpr double kLongestFadeSeconds = 3600;
constexpr int kHighestCue = 9999;

struct Cue {
  /// From 1. MIDI program 0 is cue 1.
  int number = 0;
  std::string name;
  double fade_seconds = 0;
  /// Unset if it leaves the graph as it is.
  std::optional<YamlSource> graph;
  Settings values;

  /// "cue 3, Verse"; empty if it has no number.
  std::string label() const;
};

/// A knob, a key or a wheel of a MIDI device.
struct MidiKnob {
  enum class Kind { controller, note, pitch_bend };

  Kind kind = Kind::controller;
  /// From 1.
  int channel = 1;
  int number = 0;

  /// "CC 7", "note 36 ch 10"
  std::string label() const;
  bool operator==(const MidiKnob&) const = default;
};

struct MidiBinding {
  MidiKnob knob;
  /// A Control's name, or a command such as "mute".
  std::string control;

  bool operator==(const MidiBinding&) const = default;
};

/// What a cue file holds; docs/show.md has its format.
struct CueList {
  /// In order of their numbers.
  std::vector<Cue> cues;
  std::vector<MidiBinding> midi;

  /// `text` is that of the file `path`. Throws UserError.
  static CueList parse(const std::string& text, const std::filesystem::path& path);
  static CueList read(const std::filesystem::path& path);
  /// For a file in `folder`.
  std::string yaml(const std::filesystem::path& folder) const;

  /// By its number or its name. Throws UserError.
  const Cue& find(const std::string& key) const;
  /// Adds it, or replaces the one of its number.
  void put(Cue cue);
};

/// Where a graph's cues are unless the user says: beside its file, or for a stock graph in the
/// current folder.
std::filesystem::path usual_cue_file(const std::string& graph);

/// A map of controls to their values. Throws UserError.
Settings read_settings(const Value& values);
/// A fade's time, such as "2", "2s" or "500ms". Throws UserError.
double read_fade(const Value& value);

}  // namespace earfield
