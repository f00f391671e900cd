#include "engine/io/eq_file.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <map>
#include <numeric>
#include <sstream>

namespace earfield {
namespace {

constexpr std::size_t kMostEqBands = 256;

/// In lower case, with a point for a decimal comma, and each unit apart from its number.
Names eq_words(const std::string& text) {
  std::string spaced;
  for (const char c : lower_case(text)) {
    if ((c == 'd' || c == 'h' || c == 'k') && !spaced.empty() && std::isdigit(spaced.back()) != 0)
      spaced += ' ';
    spaced += c == ',' ? '.' : c;
  }
  // Some locales part thousands with a no-break space.
  for (const std::string_view gap : {"\u00a0", "\u202f"}) {
    for (auto at = spaced.find(gap); at != std::string::npos; at = spaced.find(gap))
      spaced.replace(
          at, gap.size(),
          at > 0 && std::isdigit(spaced[at - 1]) != 0 && std::isdigit(spaced[at + gap.size()]) != 0
              ? ""
              : " ");
  }
  std::istringstream stream(spaced);
  return {std::istream_iterator<std::string>(stream), {}};
}

/// What follows "Filter 1: ON".
class FilterLine {
 public:
  explicit FilterLine(Names words) : words_(std::move(words)) {
    if (words_.size() < 3 || words_[1] != "q" || words_[2] != "fc") return;
    words_[0] += "q";  // as in "LS Q Fc 100 Hz"
    words_.erase(words_.begin() + 1);
  }

  EqBand band() const {
    using enum EqBand::Shape;
    static const std::map<std::string, EqBand::Shape> shapes{
        {"pk", peak},       {"peq", peak},       {"modal", peak},     {"lp", low_pass},
        {"lpq", low_pass},  {"lp1", low_pass},   {"hp", high_pass},   {"hpq", high_pass},
        {"hp1", high_pass}, {"ls", low_shelf},   {"lsc", low_shelf},  {"lsq", low_shelf},
        {"hs", high_shelf}, {"hsc", high_shelf}, {"hsq", high_shelf}, {"no", notch},
        {"bp", band_pass},  {"ap", all_pass}};
    if (!shapes.contains(type())) fail("a filter of type '{}' cannot be played", type());
    EqBand band{shapes.at(type()), hertz()};
    band.first_order = type().ends_with('1');
    if (band.has_gain()) band.decibels = required("gain");
    if (band.shape == low_shelf || band.shape == high_shelf) {
      shape_shelf(band);
    } else if (after("oct") || after("bw/60")) {
      const double octaves = after("oct").value_or(after("bw/60").value_or(0) / 60);
      band.q = 0.5 / std::sinh(std::numbers::ln2 / 2 * octaves);
    } else if (band.shape == peak || band.shape == all_pass) {
      band.q = required("q");
    } else {
      band.q = after("q").value_or(band.shape == notch ? 30 : band.q);
    }
    if (!(band.hertz >= 1 && band.hertz < 1e6 && band.q >= 0.01 && band.q <= 1000 &&
          std::abs(band.decibels) <= 60))
      fail("it takes 1 Hz or more, a Q of 0.01 to 1000, and a gain within 60 dB");
    return band;
  }

 private:
  const std::string& type() const { return words_[0]; }

  std::optional<double> after(std::string_view key) const {
    const auto found = std::ranges::find(words_, key);
    if (found == words_.end()) return {};
    const auto number = found + 1 == words_.end() ? std::nullopt : parse_number(found[1]);
    if (!number) fail("'{}' needs a number after it", key);
    return number;
  }

  double required(std::string_view key) const {
    if (!after(key)) fail("the filter has no '{}'", key);
    return after(key).value_or(0);
  }

  /// REW writes a thousand as 1,000 or 1.000, and never gives three decimals.
  double hertz() const {
    const double number = required("fc");
    const auto written = std::ranges::find(words_, "fc") + 1;
    const bool kilo = written + 1 != words_.end() && written[1] == "khz";
    const bool thousands = written->size() >= 5 && written->end()[-4] == '.' && number <= 24;
    return kilo || thousands ? 1000 * number : number;
  }

  /// Its steepness is a Q, or a slope S at which 1 is 12 dB an octave. Given either, the types LS
  /// and HS have their frequency at the shelf's corner, not its centre.
  void shape_shelf(EqBand& band) const {
    const double a = std::pow(10, band.decibels / 40);
    const auto steepness = words_.size() > 1 ? parse_number(words_[1]) : std::nullopt;
    double slope = steepness ? *steepness / 12 : 0.9;
    if (const auto q = after("q"); q && !steepness)
      slope = 1 / ((1 / (*q * *q) - 2) / (a + 1 / a) + 1);
    band.q = 1 / std::sqrt((a + 1 / a) * (1 / slope - 1) + 2);
    if (type().size() > 2 || (!steepness && !after("q"))) return;
    const double to_centre = std::pow(10, std::abs(band.decibels) / 80 / slope);
    band.hertz *= band.shape == EqBand::Shape::low_shelf ? to_centre : 1 / to_centre;
  }

  Names words_;
};

class EqReader {
 public:
  explicit EqReader(int channels) : all_(channels) { choose({"all"}); }

  void read(const std::string& line) {
    const std::size_t colon = line.find(':');
    const Names command = eq_words(line.substr(0, colon));
    if (command.empty()) return;
    if (colon == std::string::npos) {
      if (command[0] == "preamp" ||
          (command[0] == "filter" && std::ranges::count(command, "fc") > 0))
        fail("the line needs a colon, as in 'Filter 1: ON' or 'Preamp: -6 dB'");
      return;
    }
    const Names words = eq_words(line.substr(colon + 1));
    if (command[0] == "preamp") {
      const auto gain = words.empty() ? std::nullopt : parse_number(words[0]);
      if (!gain || std::abs(*gain) > 120) fail("'Preamp' takes a gain within 120 dB");
      for (const int c : chosen_) all_[c].preamp_decibels += *gain;
      found_ = true;
    } else if (is_filter(command)) {
      add_filter(words);
    } else if (command[0] == "channel") {
      choose(words);
    } else if (command[0] == "device") {
      if (found_) fail("this starts another device's filters; keep one device's in the file");
    } else if (command[0] == "graphiceq") {
      fail("this is a graphic equaliser; take AutoEq's ParametricEQ.txt, or 'convolve' its .wav");
    } else if (std::ranges::count(kUnplayable, command[0]) > 0) {
      fail("'{}' cannot be played; only Preamp, Filter and Channel can",
           trimmed(line.substr(0, colon)));
    } else if (std::ranges::count(words, "on") > 0 && std::ranges::count(words, "fc") > 0) {
      fail("a filter's line must start as in 'Filter 1:'");
    }
  }

  bool found() const { return found_; }
  const std::vector<ChannelEq>& channels() const { return all_; }

 private:
  static constexpr std::array<std::string_view, 7> kUnplayable{
      "include", "convolution", "delay", "copy", "if", "vstplugin", "loudnesscorrection"};

  static bool is_filter(const Names& command) {
    return command[0].starts_with("filter") && command.size() <= 2 &&
           (command.size() == 1 || parse_number(command[1]));
  }

  void add_filter(const Names& words) {
    found_ = true;
    if (words.empty() || (words[0] != "on" && words[0] != "off")) fail("a filter is ON or OFF");
    if (words[0] == "off" || words.size() == 1 || words[1] == "none") return;
    const EqBand band = FilterLine({words.begin() + 1, words.end()}).band();
    for (const int c : chosen_) {
      if (all_[c].bands.size() == kMostEqBands) fail("there are over {} filters", kMostEqBands);
      all_[c].bands.push_back(band);
    }
  }

  void choose(const Names& words) {
    static const Names names{"l", "r", "c", "lfe", "rl", "rr", "sl", "sr"};
    chosen_.clear();
    for (const std::string& word : words) {
      if (word == "all") {
        chosen_.resize(all_.size());
        return std::iota(chosen_.begin(), chosen_.end(), 0);
      }
      const auto named = std::ranges::find(names, word);
      const double number = named != names.end() ? static_cast<double>(named - names.begin() + 1)
                                                 : parse_number(word).value_or(0);
      if (number < 1 || number > static_cast<double>(all_.size()))
        fail("there is no channel '{}' among {}", word, all_.size());
      chosen_.push_back(static_cast<int>(number) - 1);
    }
  }

  std::vector<ChannelEq> all_;
  std::vector<int> chosen_;
  bool found_ = false;
};

}  // namespace

std::vector<ChannelEq> read_eq(const File& file, int channels) {
  EqReader reader(channels);
  std::istringstream text(file.text(1));
  int number = 0;
  for (std::string line; std::getline(text, line);) {
    ++number;
    try {
      reader.read(line.substr(0, line.find('#')));
    } catch (const UserError& error) {
      fail("{}:{}: {}", file.name(), number, error.what());
    }
  }
  if (!reader.found())
    fail("{} has no line such as 'Filter 1: ON PK Fc 100 Hz Gain -3 dB Q 1'", file.name());
  return reader.channels();
}

}  // namespace earfield
