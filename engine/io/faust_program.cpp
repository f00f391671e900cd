#include "engine/io/faust_program.h"

#include <array>
#include <cmath>
#include <deque>

#include "engine/io/libfaust.h"

namespace earfield {
namespace {

constexpr std::size_t kProgramsKept = 8;

/// Takes down the controls as an instance tells them.
struct ControlCollector {
  std::vector<FaustControl> controls;
  Names groups;
  std::map<std::string, std::string> metadata;

  static ControlCollector& of(void* self) { return *static_cast<ControlCollector*>(self); }

  static void open(void* self, const char* label) {
    of(self).groups.emplace_back(label);
    of(self).metadata.clear();
  }

  template <FaustControl::Kind kind>
  static void add(void* self, const char* label, float* zone, float initial, float least,
                  float most, float step) {
    ControlCollector& all = of(self);
    all.controls.push_back({kind, label, all.groups.empty() ? "" : all.groups.back(), initial,
                            least, most, step, std::exchange(all.metadata, {})});
    all.controls.back().value = zone;
  }

  UIGlue glue() {
    using enum FaustControl::Kind;
    const auto close = [](void* self) { of(self).groups.pop_back(); };
    const auto add_toggle = [](void* self, const char* label, float* zone) {
      add<toggle>(self, label, zone, 0, 0, 1, 1);
    };
    const auto skip_meter = [](void* self, const char* /*label*/, float* /*zone*/, float /*least*/,
                               float /*most*/) { of(self).metadata.clear(); };
    const auto declare = [](void* self, float* /*zone*/, const char* key, const char* value) {
      of(self).metadata[key] = value;
    };
    return {this,        open,        open,       open,       close,      add_toggle, add_toggle,
            add<slider>, add<slider>, add<entry>, skip_meter, skip_meter, nullptr,    declare};
  }
};

}  // namespace

std::shared_ptr<const FaustProgram> FaustProgram::of(const FaustSource& source) {
  Libfaust::get();  // first, so that it outlives these
  static std::mutex mutex;
  static std::map<FaustSource, std::weak_ptr<const FaustProgram>> known;
  static std::deque<std::shared_ptr<const FaustProgram>> recent;
  const std::lock_guard lock(mutex);
  std::erase_if(known, [](const auto& entry) { return entry.second.expired(); });
  if (auto program = known[source].lock()) return program;
  if (recent.size() == kProgramsKept) recent.pop_front();
  known[source] = recent.emplace_back(std::make_shared<FaustProgram>(source));
  return recent.back();
}

FaustProgram::FaustProgram(const FaustSource& source)
    : faust_(Libfaust::get()), rate_(source.rate) {
  const FaustMachineCode machine = compile_faust(source);
  instance_bytes_ = machine.instance_bytes;
  const std::lock_guard lock(faust_.mutex);
  std::array<char, 4096> error{};
  // The header and the library disagree on which is the error and which the target, here empty.
  llvm_dsp_factory* factory = faust_.read_factory(machine.code.c_str(), error.data(), error.data());
  if (factory == nullptr) fail("{}: libfaust cannot load it: {}", source.name, error.data());
  factory_ = factory;

  llvm_dsp* dsp = faust_.create(factory);
  faust_.init_with_tables(dsp, rate_);
  inputs_ = faust_.inputs(dsp);
  outputs_ = faust_.outputs(dsp);
  MetaGlue glue{this, [](void* self, const char* key, const char* value) {
                  static_cast<FaustProgram*>(self)->declarations_[key] = value;
                }};
  faust_.metadata(dsp, &glue);
  faust_.destroy(dsp);
}

FaustProgram::~FaustProgram() {
  const std::lock_guard lock(faust_.mutex);
  faust_.delete_factory(static_cast<llvm_dsp_factory*>(factory_));
}

FaustInstance::FaustInstance(std::shared_ptr<const FaustProgram> program)
    : program_(std::move(program)),
      faust_(program_->faust_),
      inputs_(program_->inputs()),
      outputs_(program_->outputs() + 1, &verdict_) {
  const std::lock_guard lock(faust_.mutex);
  llvm_dsp* dsp = faust_.create(static_cast<llvm_dsp_factory*>(program_->factory_));
  dsp_ = dsp;
  faust_.init(dsp, program_->rate_);
  ControlCollector collector;
  UIGlue glue = collector.glue();
  faust_.build_interface(dsp, &glue);
  controls_ = std::move(collector.controls);
}

FaustInstance::~FaustInstance() {
  const std::lock_guard lock(faust_.mutex);
  faust_.destroy(static_cast<llvm_dsp*>(dsp_));
}

bool FaustInstance::compute(int count, float limit) noexcept {
  verdict_ = limit;
  faust_.compute(static_cast<llvm_dsp*>(dsp_), count, const_cast<float**>(inputs_.data()),
                 outputs_.data() + 1);
  return !std::signbit(verdict_);
}

void FaustInstance::clear() noexcept { faust_.clear(static_cast<llvm_dsp*>(dsp_)); }

}  // namespace earfield
