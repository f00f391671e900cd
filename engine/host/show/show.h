#pragma once

#include "engine/host/live/rig.h"
#include "engine/host/show/control_loop.h"
#include "engine/host/show/cue_book.h"
#include "engine/host/show/midi_control.h"
#include "engine/host/show/offers.h"

namespace earfield {

struct ShowOptions {
  std::filesystem::path cues;
  /// As Offers takes them.
  Names offers;
  /// Whether a take has the input, the poses and the automation beside the output.
  bool whole_takes = true;
};

/// What a performer does with a rig, the same from the panel, OSC and MIDI. It is made by the
/// controlling thread.
class Show {
 public:
  /// What is to go into a cue. Whatever is unset stays as that cue has it.
  struct Storing {
    /// Unset for a new cue after the last.
    std::optional<int> number;
    std::optional<std::string> name;
    std::optional<double> fade_seconds;
    /// Whether it takes the present values.
    bool values = true;
    /// With those, whether it takes the graph. A new cue does.
    std::optional<bool> graph;
  };

  /// The last thing that went wrong with nobody waiting for the answer, and how many have.
  struct Notice {
    std::string text;
    int count = 0;
  };

  /// The words that `press` takes.
  static const Names& switches();

  /// Throws UserError. `warn` is called from any thread but the audio thread.
  Show(Rig& rig, const ShowOptions& options, Warn warn);
  ~Show();
  Show(const Show&) = delete;
  Show& operator=(const Show&) = delete;

  // Any thread. None of these waits, and each may throw UserError.

  Rig& rig() { return rig_; }
  ControlLoop& loop() { return loop_; }
  MidiControl& midi() { return midi_; }
  PlayedFile& transport();
  /// Sets a switch, or with nothing flips it. False if the word is none.
  bool press(const std::string& word, std::optional<bool> on);
  /// Hands a job to the controlling thread. An error becomes the notice.
  void post(ControlLoop::Job job);
  void notify(const std::string& text);
  Notice notice() const;
  /// Whether a controller has asked for all of the state since the last call.
  bool take_state_request() { return state_requested_.exchange(false); }

  // The controlling thread, or one that has borrowed its place.

  const CueBook& cues() const { return book_; }
  /// The number of the cue that was last recalled or stored; 0 for none.
  int cue() const { return cue_; }
  const Offers& offers() const { return offers_; }
  void record(bool on);
  /// Returns the cue's number.
  int store(const Storing& storing);
  void erase(int number);
  /// Takes a control's MIDI knob away.
  void forget(const std::string& control);

  // The controlling thread alone.

  /// Several times a second: follows edits to the cue file, and the transport.
  void follow();
  /// By its number or its name.
  void recall(const std::string& cue, std::optional<double> fade_seconds = {});
  /// The cue after the last one recalled, or that before it.
  void step(bool forwards);
  void choose(const std::string& key, std::size_t index) { offers_.choose(key, index, aside()); }
  LiveGraph::Aside aside() { return std::bind_front(&ControlLoop::aside, &loop_); }

 private:
  Reception take_osc(const std::string& word, const OscMessage& message);
  /// Warns of what would go wrong when a cue is recalled or a knob is moved.
  void check_cues();
  void bind(const MidiBinding& binding);
  void change_cues(const std::function<void(CueList&)>& edit);

  Rig& rig_;
  Warn warn_;
  bool whole_takes_;
  ControlLoop loop_;
  CueBook book_;
  Offers offers_;
  MidiControl midi_;
  int cue_ = 0;
  std::atomic<bool> state_requested_ = false;
  mutable std::mutex notice_mutex_;
  Notice notice_;
};

}  // namespace earfield
