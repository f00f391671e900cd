#pragma once

#include <map>
#include <memory>
#include <span>

#include "engine/io/faust_compiler.h"

namespace earfield {

struct Libfaust;

/// A slider, an entry, a checkbox or a button.
struct FaustControl {
  enum class Kind { slider, entry, toggle };

  Kind kind;
  std::string label;
  /// The label of the innermost group round it.
  std::string group;
  float initial = 0;
  float least = 0;
  float most = 1;
  float step = 1;
  /// What its label has in brackets, such as `unit` and `tooltip`.
  std::map<std::string, std::string> metadata;
  /// Where its instance reads it.
  float* value = nullptr;
};

/// A Faust program that is compiled and loaded. Any thread but the audio thread may use it.
class FaustProgram {
 public:
  /// Compiles it, unless it is in use or was lately. Throws UserError.
  static std::shared_ptr<const FaustProgram> of(const FaustSource& source);

  explicit FaustProgram(const FaustSource& source);
  ~FaustProgram();
  FaustProgram(const FaustProgram&) = delete;
  FaustProgram& operator=(const FaustProgram&) = delete;

  int inputs() const { return inputs_; }
  int outputs() const { return outputs_; }
  std::uint64_t instance_bytes() const { return instance_bytes_; }
  /// What it says with `declare`.
  const std::map<std::string, std::string>& declarations() const { return declarations_; }

 private:
  friend class FaustInstance;

  Libfaust& faust_;
  void* factory_ = nullptr;
  int rate_;
  int inputs_ = 0;
  int outputs_ = 0;
  std::uint64_t instance_bytes_ = 0;
  std::map<std::string, std::string> declarations_;
};

/// A program with a state and controls of its own.
class FaustInstance {
 public:
  explicit FaustInstance(std::shared_ptr<const FaustProgram> program);
  ~FaustInstance();
  FaustInstance(const FaustInstance&) = delete;
  FaustInstance& operator=(const FaustInstance&) = delete;

  const std::vector<FaustControl>& controls() const { return controls_; }

  // The audio thread.

  /// The rows that `compute` reads and writes. None may overlap another, unless both are inputs.
  std::span<const float*> inputs() { return inputs_; }
  std::span<float*> outputs() { return std::span(outputs_).subspan(1); }
  /// False if it wrote a NaN, or anything beyond +-`limit`.
  bool compute(int count, float limit) noexcept;
  /// Empties its delays and recursions.
  void clear() noexcept;

 private:
  std::shared_ptr<const FaustProgram> program_;
  Libfaust& faust_;
  void* dsp_ = nullptr;
  std::vector<FaustControl> controls_;
  std::vector<const float*> inputs_;
  /// The first is `verdict_`.
  std::vector<float*> outputs_;
  float verdict_ = 0;
};

}  // namespace earfield
