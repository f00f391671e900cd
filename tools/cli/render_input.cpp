#include "tools/cli/render_input.h"

#include "engine/host/render_checks.h"
#include "engine/io/motion_file.h"
#include "tools/cli/console.h"
#include "tools/cli/interrupts.h"
#include "tools/cli/per_listener.h"

namespace earfield {

namespace {

SoundSource reading(const std::shared_ptr<SoundSet>& sound, const Progress& progress,
                    std::string_view task) {
  const auto read = [sound](Rows rows) {
    throw_if_interrupted();
    return sound->read(rows);
  };
  return reporting(read, sound->frames(), progress, task);
}

}  // namespace

void note_loudspeakers(const Plan& plan) {
  const Names labels = plan.input->stream().labels();
  const auto follows_mask = [&](const auto& step) {
    return step->type().name == "place" && !step->arguments().has("layout") &&
           step->outputs()[0]->stream().labels() == labels;
  };
  if (labels.size() > 2 && !labels[0].empty() && std::ranges::any_of(plan.steps, follows_mask))
    print_note("The channels are placed as the file's loudspeakers: " + joined(labels, " "));
}

std::vector<Option> RenderInput::options() {
  return {{.names = "-i,--input",
           .target = &names_,
           .value_name = "FILE",
           .help = "The sound or video to read, or - for a pipe; several, or a folder, for a file "
                   "from each microphone",
           .required = true,
           .takes_file_list = true},
          {"--pose", &poses_, "CSV",
           "The head's movement: time,yaw,pitch,roll[,x,y,z], or a tracker's log; NAME=CSV for "
           "each of several listeners"},
          {"--pose-offset", &offsets_, "SECONDS",
           "Moves the log later against the sound, or earlier if negative; NAME=SECONDS for one "
           "listener's"},
          {"--pose-columns", &columns_, "LIST",
           "Says which column is which, by heading or number, as in time=stamp:ms,yaw=-3"},
          {"--pose-axes", &axes_, "F,L,U",
           "Which axes of its quaternions and positions point to the front, the left and up "
           "(x,y,z, or its tracker's)"},
          {"--pose-recentre", &recentre_, "",
           "Takes the heading in its first row as the front, and the position as the seat"}};
}

void RenderInput::open(int block) {
  sound_ = std::make_shared<SoundSet>(names_, block);
  if (sound_->channels() > kMostChannels)
    fail("{} has {} channels, and the limit is {}", sound_->name(), sound_->channels(),
         kMostChannels);
  if (poses_.empty() && (!axes_.empty() || !offsets_.empty() || !columns_.empty() || recentre_))
    fail("each of --pose-offset, --pose-columns, --pose-recentre and --pose-axes goes with --pose");
  if (sound_->paths().size() > 1) print_note("The channels are " + sound_->order());
  std::ranges::for_each(sound_->take_remarks(), print_warning);
}

Paths RenderInput::files() const {
  Paths files = sound_->paths();
  for (const Log& log : logs_) files.emplace_back(log.file);
  return files;
}

PlanRequest RenderInput::request(const Progress& progress) const {
  PlanRequest request{static_cast<double>(rate()),
                      sound_->channels(),
                      sound_->name(),
                      {sound_->paths()[0], {}, progress, sound_->labels()}};
  if (sound_->repeatable())
    request.recording.open = [=, this] {
      return reading(std::make_shared<SoundSet>(names_), progress, "Listening");
    };
  return request;
}

SoundSource RenderInput::source(const Progress& progress) {
  return reading(sound_, progress, "Rendering");
}

const PoseLog& RenderInput::poses_in(const std::string& file, const std::string& offset,
                                     Vec3 seat) {
  // Listeners may share a log, and it may be a pipe.
  for (const Log& log : logs_) {
    if (log.file == file && log.offset == offset && (log.seat == seat || !File(file).size()))
      return log.poses;
  }
  PoseLogOptions options{.columns = ColumnChoice::parse(columns_),
                         .timing = {.sound_seconds = static_cast<double>(sound_->frames()) / rate(),
                                    .remedy = "--pose-offset moves it"},
                         .recentre = recentre_,
                         .seat = seat,
                         .from_flags = true};
  if (!axes_.empty()) options.axes = LogAxes::parse(axes_);
  if (!offset.empty()) options.timing.offset = parse_quantity(offset, Measure::duration, rate());
  if (!offset.empty() && !options.timing.offset)
    fail("--pose-offset takes a time such as -1.5 or 200ms, not '{}'", offset);
  return logs_.emplace_back(Log{file, offset, seat, read_poses(file, print_warning, options)})
      .poses;
}

void RenderInput::steer(Processor& processor) {
  const PerListener files("--pose", poses_, processor);
  const Names& names = processor.listeners();
  if (names.size() > 1 && !files.unnamed().empty())
    fail("the graph's listeners are {}; say whose head it is, as in --pose {}={}", listed(names),
         names[0], files.unnamed());
  const PerListener offsets("--pose-offset", offsets_, processor);
  for (int listener = 0; listener < std::ssize(names); ++listener) {
    const std::string& file = files.or_first(listener);
    if (file.empty()) continue;
    processor.follow(poses_in(file, offsets.or_unnamed(listener),
                              processor.plan().scenery(listener).seat.value_or(Vec3{})),
                     listener);
    if (processor.plan().head_latencies[listener]) continue;
    print_warning(
        names[listener].empty()
            ? "no node of the graph follows the head, so --pose has no effect"
            : fmt::format("nothing that is written follows {}'s head, so its --pose has no effect",
                          names[listener]));
  }
}

void RenderInput::check_after(const Processor& processor, std::int64_t frames) const {
  if (frames == 0) fail("{} has no sound in it", sound_->name());
  std::ranges::for_each(sound_->take_doubts(), print_warning);
  const double seconds = static_cast<double>(frames) / rate();
  for (const Log& log : logs_)
    check_pose_times(log.file, log.poses, seconds, "move it with --pose-offset", print_warning);
  check_rendered_input(processor, sound_->name(), seconds, print_warning);
}

}  // namespace earfield
