// SOFA files whose shapes, types and numbers come from any bytes. HDF5 itself is given only
// well-formed files, since its own parser is not what is tested.

#include <cstdint>

#include "engine/io/sofa_writer.h"

namespace {

class Choices {
 public:
  explicit Choices(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

  std::size_t below(std::size_t count) {
    return bytes_.empty() ? 0 : bytes_[used_++ % bytes_.size()] % count;
  }
  template <class T>
  T among(const std::vector<T>& options) {
    return options[below(options.size())];
  }

  /// Mostly of the shape that it should have.
  earfield::SofaContents::Table table(std::vector<std::size_t> shape) {
    if (below(8) == 7) shape.resize(1 + below(4), 1);
    std::size_t count = 1;
    for (std::size_t& length : shape) count *= length = below(16) == 15 ? below(4) : length;
    std::vector<double> values(count);
    for (double& value : values) value = among<double>({0, 1, -1, 0.5, 3, 30, 90, -90, 1e-30, 1e9});
    return {shape,
            values,
            {{"Type", among<std::string>({"spherical", "cartesian", "?"})},
             {"Units", among<std::string>({"metre", "radian", "degree, cm"})}}};
  }

 private:
  std::span<const std::uint8_t> bytes_;
  std::size_t used_ = 0;
};

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace earfield;
  Choices choose({bytes, size});
  const std::size_t m = 1 + choose.below(6);
  const std::size_t e = 1 + choose.below(3);
  const std::size_t n = 16 + choose.below(4);
  const auto shape =
      choose.among<std::vector<std::size_t>>({{m, 2, n}, {m, 2, n, e}, {m, 2, e, n}});
  SofaContents contents{
      {{"Conventions", "SOFA"},
       {"SOFAConventions", choose.among<std::string>({"GeneralFIR", "MultiSpeakerBRIR"})},
       {"DataType", choose.among<std::string>({"FIR", "FIRE", "TF"})}}};
  for (const char* name : {"SourcePosition", "ListenerPosition", "ListenerView", "ListenerUp"})
    contents.tables[name] = choose.table({choose.below(2) == 0 ? m : 1, 3});
  contents.tables["EmitterPosition"] = choose.table({e, 3, choose.below(2) == 0 ? 1 : m});
  contents.tables["Data.Delay"] = choose.table({choose.below(2) == 0 ? m : 1, 2, e});
  for (const char* name : {"Data.IR", "Data.Real", "Data.Imag"})
    contents.tables[name] = choose.table(shape);
  contents.tables["Data.SamplingRate"] = {{1}, {48000}};
  contents.tables["N"].shape = {n};
  for (std::size_t k = choose.below(2); contents.tables["N"].values.size() < n; ++k)
    contents.tables["N"].values.push_back(500.0 * static_cast<double>(k));
  try {
    Files files;
    files.add("input.sofa", contents.image());
    read_sofa_head({files, "input.sofa"});
  } catch (const UserError&) {
    // A refusal is a right answer.
  }
  return 0;
}
