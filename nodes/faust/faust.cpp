// A user's Faust program as a node. On spectra and powers, the bins are its sample axis.

#include <deque>
#include <mutex>

#include "engine/dsp/float_hygiene.h"
#include "engine/graph/node.h"
#include "faust/kernels.h"
#include "nodes/faust/controls.h"
#include "nodes/faust/row_map.h"

namespace earfield {
namespace {

constexpr int kGlidingSamples = 4;

Parameters faust_parameters() {
  return {
      {.name = "file", .form = Form::file, .help = "A `.dsp` file."},
      {.name = "code",
       .form = Form::text,
       .help = "Or the program itself. Either way, each of its controls is a further parameter."}};
}

/// What a program may know of the sound. It shares the first line, so that errors keep theirs.
std::string faust_prelude(const Stream& in, const Environment& environment) {
  const std::string of_bins =
      in.domain == Domain::time
          ? ""
          : fmt::format("bins = {}; hertz = {:#} * ((+(1) ~ _) - 1); ", in.framing.bins(),
                        environment.rate / in.framing.window);
  return fmt::format("earfield = environment {{ channels = {}; frame_rate = {:#}; {}}}; ",
                     in.size(), environment.frames_per_second(in), of_bins);
}

FaustSource faust_source(const Arguments& args, const Stream& in, const Environment& environment) {
  const std::string given = args.one_of({"file", "code"});
  if (given.empty()) args.refuse("it needs a 'file', or 'code'");
  FaustSource source{args.text("code"), "code", args["code"].value.where.folder(),
                     static_cast<int>(std::lround(environment.rate))};
  if (given == "file") {
    const File file = File::named(args, "file");
    source = {file.text(1), file.name(), file.path().parent_path(), source.rate};
  }
  for (const auto& path : faust_imports(source.text, source.folder, args.resources())) {
    args.stock().notice(path);
    if (const File file(args.resources(), path); file.size())
      source.imports.push_back(file.text(1));
  }
  if ((source.text + joined(source.imports, "")).find("earfield.") != std::string::npos)
    source.text.insert(0, faust_prelude(in, environment));
  return source;
}

class FaustNode final : public TimedNode {
 public:
  FaustNode(FaustSource source, Names controls)
      : source_(std::move(source)), control_names_(std::move(controls)) {}

  Timing prepare(Setup& setup) override {
    const auto program = FaustProgram::of(source_);
    const RowMap& map = map_.emplace(*program, setup);
    for (int i = 0; i < map.instances; ++i) instances_.emplace_back(program);
    for (std::size_t c = 0; c < control_names_.size(); ++c)
      controls_.push_back({setup.live(control_names_[c]),
                           is_continuous(instances_[0].controls()[c]),
                           Glide(setup.frames_per_second(map.output))});

    along_bins_ = map.output.domain != Domain::time;
    count_ = along_bins_ ? map.output.framing.bins() : setup.tick;
    const int width = setup.width(map.output);
    totals_ = RowBuffer(map.total_rows, width);
    states_.fill(RowBuffer(map.instances * map.state_rows, width));
    for (const int connection : map.totals)
      parts_.push_back(setup.in[connection].rows_per_channel());
    ones_.assign(kMostChannels, 1);
    largest_ = along_bins_ ? std::numeric_limits<float>::max() : kLargestSample;
    setup.out[0] = map.output;
    setup.alarms = [this, name = setup.name] { return alarms(name); };
    return {.latency = map.latency, .warm_up = map.warm_up};
  }

  void process(const Tick& tick) noexcept override {
    // A program reads its controls once in a call, so while one glides the calls are short.
    const int length = glide_controls() && !along_bins_ ? kGlidingSamples : count_;
    add_totals(tick);
    for (const ConstRows in : tick.in) has_had_sound_ = has_had_sound_ || peak_of(in) > 0;
    for (int i = 0; i < map_->instances; ++i) {
      FaustInstance& instance = instances_[i];
      if (along_bins_) instance.clear();
      for (int first = 0; first < count_; first += length) {
        set_controls(instance, static_cast<float>(first + length) / static_cast<float>(count_));
        connect(i, tick, first);
        if (!instance.compute(length, largest_)) mend(instance, length, tick.in[0]);
      }
    }
    std::swap(states_[0], states_[1]);
  }

 private:
  struct Control {
    Live target;
    bool continuous;
    Glide glide;
    Glide::Step step{};
  };

  /// Returns whether any is on its way.
  bool glide_controls() noexcept {
    bool moving = false;
    for (auto& [target, continuous, glide, step] : controls_) {
      const double value = target.get();
      step = continuous ? glide.towards(value)
                        : Glide::Step{static_cast<float>(value), static_cast<float>(value)};
      moving = moving || step.from != step.to;
    }
    return moving;
  }

  void set_controls(const FaustInstance& instance, float along) const noexcept {
    for (std::size_t c = 0; c < controls_.size(); ++c)
      *instance.controls()[c].value =
          std::lerp(controls_[c].step.from, controls_[c].step.to, along);
  }

  void add_totals(const Tick& tick) noexcept {
    totals_.rows().clear();
    for (int t = 0, row = 0; t < std::ssize(parts_); row += parts_[t++]) {
      const ConstRows in = tick.in[map_->totals[t]];
      const int length = parts_[t] * in.width;
      kernels().weighted_add(in.data, length, ones_.data(), in.count / parts_[t], totals_[row],
                             length);
    }
  }

  void connect(int instance, const Tick& tick, int first) noexcept {
    const auto list = [first](auto rows, auto next) {
      for (int row = 0; row < rows.count; ++row) *next++ = rows[row] + first;
      return next;
    };
    const auto own = [instance](Rows all, int count) { return all.slice(instance * count, count); };
    auto input = instances_[instance].inputs().begin();
    for (int c = 0; c < std::ssize(tick.in); ++c)
      input = list(map_->rows_for(instance, c, tick.in[c]), input);
    list(own(states_[0].rows(), map_->state_rows), list(totals_.rows(), input));
    list(own(states_[1].rows(), map_->state_rows),
         list(own(tick.out[0], map_->output_rows), instances_[instance].outputs().begin()));
  }

  /// A NaN would stay in a recursion for ever. In silence it is 0/0, for which 0 is the answer.
  void mend(FaustInstance& instance, int length, ConstRows in) noexcept {
    for (float* row : instance.outputs()) zero_wild_values({row, 1, length}, largest_);
    instance.clear();
    const bool silent =
        map_->rows_taken[0] > 0 && (along_bins_ ? peak_of(in) == 0 : !has_had_sound_);
    if (!silent) gave_wild_values_.store(true, std::memory_order_relaxed);
  }

  std::vector<Alarm> alarms(const std::string& name) const {
    if (!gave_wild_values_) return {};
    return {{"NOT FINITE " + name,
             fmt::format("node '{}' gave NaN or huge values, and they were silenced; "
                         "look for a division by zero or an unstable recursion",
                         name)}};
  }

  FaustSource source_;
  Names control_names_;
  std::optional<RowMap> map_;
  std::deque<FaustInstance> instances_;
  std::vector<Control> controls_;
  bool along_bins_ = false;
  int count_ = 0;
  RowBuffer totals_;
  /// The rows of each total.
  std::vector<int> parts_;
  Floats ones_;
  /// The last frame's, and this one's.
  std::array<RowBuffer, 2> states_;
  float largest_ = 0;
  bool has_had_sound_ = false;
  std::atomic<bool> gave_wild_values_ = false;
};

/// Equal programs have one type, so that an edit elsewhere in a graph leaves their nodes playing.
const NodeType& type_for_program(const NodeType& general, const FaustSource& source) {
  static std::mutex mutex;
  static std::map<FaustSource, NodeType> types;
  const std::lock_guard lock(mutex);
  if (const auto known = types.find(source); known != types.end()) return known->second;
  const FaustInstance instance(FaustProgram::of(source));
  Names taken = names_of(general.parameters);
  taken.insert(taken.end(), {"type", "graph", "in", "listener"});
  const Parameters controls = control_parameters(instance.controls(), taken);
  NodeType type = general;
  type.parameters = general.parameters + controls;
  type.factory = factory_of<FaustNode>(source, names_of(controls));
  return types.emplace(source, std::move(type)).first->second;
}

const NodeType& specialise_faust(const NodeType& general, const Arguments& args, const Stream& in,
                                 const Environment& environment) {
  const FaustSource source = faust_source(args, in, environment);
  try {
    return type_for_program(general, source);
  } catch (const UserError& error) {
    args.refuse(args.one_of({"file", "code"}), error.what());
  }
}

}  // namespace

NodeType faust_type() {
  return {
      .name = "faust",
      .summary = "Runs your own Faust program, compiled when the graph loads.",
      .inputs = {{"in",
                  {Domain::time, Domain::spectrum, Domain::power},
                  "The program's inputs: all the channels, or one of each at a time.",
                  true}},
      .outputs = {{"out", {}, "In the first input's domain, unless the program declares another."}},
      .parameters = faust_parameters(),
      .terms = {"DSP", "JIT", "script", "custom algorithm", "post-filter"},
      .specialise = specialise_faust};
}

}  // namespace earfield
