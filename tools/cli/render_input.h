#pragma once

#include "engine/graph/plan.h"
#include "engine/host/render.h"
#include "engine/io/sound_set.h"
#include "tools/cli/output_guard.h"
#include "tools/cli/verb.h"

namespace earfield {

/// Programs give a channel mask to any file, so the user should know when one is believed.
void note_loudspeakers(const Plan& plan);

/// The sound and the poses that `render` reads.
class RenderInput {
 public:
  std::vector<Option> options();

  /// Throws UserError. `block` is the frames read at a time.
  void open(int block);

  int rate() const { return sound_->rate(); }
  int channels() const { return sound_->channels(); }
  Names labels() const { return sound_->labels(); }
  Paths files() const;
  std::optional<Picture> picture() const { return sound_->picture(); }

  /// `progress` is told of any learning pass, and must outlive the compiling.
  PlanRequest request(const Progress& progress) const;
  /// Throws Interrupted when the user has asked to stop.
  SoundSource source(const Progress& progress);

  /// Gives each listener its poses. Throws UserError.
  void steer(Processor& processor);
  /// Throws UserError if there was no sound at all.
  void check_after(const Processor& processor, std::int64_t frames) const;

 private:
  struct Log {
    std::string file;
    std::string offset;
    Vec3 seat;
    PoseLog poses;
  };

  const PoseLog& poses_in(const std::string& file, const std::string& offset, Vec3 seat);

  Names names_;
  Names poses_;
  Names offsets_;
  std::string columns_;
  std::string axes_;
  bool recentre_ = false;
  std::shared_ptr<SoundSet> sound_;
  std::vector<Log> logs_;
};

}  // namespace earfield
