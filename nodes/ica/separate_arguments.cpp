#include "nodes/ica/separate_arguments.h"

namespace earfield {

namespace {

using Options = SeparationOptions;

constexpr int kMostMicrophones = 128;
const std::string kAmbisonicsLacksDelays =
    "k-means grouping and a region go by delays, which Ambisonics lacks";

/// A choice whose last alternative is `auto`.
template <class Enum>
Enum chosen(const Arguments& args, std::string_view name, Enum automatic) {
  return args.text(name) == "auto" ? automatic : args.choice<Enum>(name);
}

std::optional<Geometry> geometry_of(const Setup& setup, double bin_hertz) {
  const Arguments& args = setup.args;
  if (!setup.in[0].all(Channel::Role::microphone)) return {};
  const MicArray array = setup.microphones();
  Geometry geometry{array, setup.speed_of_sound, bin_hertz, usual_region(array)};
  if (args.has("region")) {
    const std::vector<Vec3>& corners = args["region"].vectors;
    const Vec3 size = corners.back() - corners.front();
    if (corners.size() != 2 || std::min({size.x, size.y, size.z}) < 0 || norm(size) > 200)
      args.refuse("region",
                  "'region' is the lowest corner of a box and then the highest, under 200 m apart");
    geometry.region = {corners[0], corners[1]};
  }
  if (4 * array.radius() * bin_hertz > setup.speed_of_sound) {
    args.refuse(
        fmt::format("the array is {:.3g} m across, so it needs a window of {:.0f} ms or more",
                    2 * array.radius(), std::ceil(4000 * array.radius() / setup.speed_of_sound)));
  }
  return geometry;
}

void check(const Arguments& args, const Options& options) {
  if (options.grouping == Options::Grouping::none &&
      options.location == Options::Location::centroid)
    args.refuse("location", "only 'grouping: k-means' has centroids");
  if (options.grouping == Options::Grouping::none && options.clusters > 0 &&
      options.clusters != options.sources)
    args.refuse("clusters", "without 'grouping: k-means' there is one output for each source");
}

/// K-means compares phases within each group, below the frequency at which they alias.
void check_groups(const Setup& setup, const MicArray& array) {
  constexpr double kWidestMetres = 1;
  double widest = 0;
  for (int a = 0; a < array.size(); ++a) {
    for (int b = 0; b < a; ++b) {
      if (array[a].group == array[b].group)
        widest = std::max(widest, norm(array[a].position - array[b].position));
    }
  }
  if (widest == 0)
    setup.args.refuse("k-means needs microphones that share a 'group' in the array's file");
  if (widest > kWidestMetres) {
    setup.warn(setup.args.locate(
        "", fmt::format("k-means needs compact groups of microphones, and one is {:.1f} m across; "
                        "part them with a 'group' column in the array's file",
                        widest)));
  }
}

Parameter choice(std::string name, Names choices, std::string help) {
  choices.emplace_back("auto");
  return {.name = std::move(name),
          .form = Form::choice,
          .preset = "auto",
          .choices = std::move(choices),
          .help = std::move(help)};
}

Parameters step_parameters() {
  return {
      {.name = "sources",
       .form = Form::integer,
       .least = 1,
       .most = 32,
       .help =
           "How many there are. Unset, ILRMA and AuxIVA take `clusters` if there are microphones "
           "enough; otherwise a learning pass estimates it, and online learning takes 2."},
      {.name = "method",
       .form = Form::choice,
       .preset = "ilrma",
       .choices = {"ilrma", "auxiva", "fdica", "paper"},
       .help =
           "How independent components are found. Paper is FD-ICA with every `auto` as published."},
      {.name = "background",
       .form = Form::integer,
       .least = 0,
       .most = 32,
       .help = "Principal components kept beyond the sources, to cancel noise and echoes with. "
               "Unset, 2, or none for FD-ICA."},
      choice("start", {"blind", "located"},
             "Whether to find the sources first, and start from their direct sound. Auto does so "
             "if the array can tell positions."),
      {.name = "iterations",
       .form = Form::integer,
       .preset = "100",
       .least = 0,
       .most = 10000,
       .help = "Of the method. Each online update takes a fifth as many."},
      {.name = "bases",
       .form = Form::integer,
       .preset = "6",
       .least = 1,
       .most = 64,
       .help = "Spectra in ILRMA's model of a source."},
      choice("grouping", {"none", "k-means"},
             "How the components of different bins are put together. Only FD-ICA needs k-means."),
      {.name = "clusters",
       .form = Form::integer,
       .least = 1,
       .most = 256,
       .help = "The outputs of k-means, which may outnumber the sources. Unset, as many."},
      choice("location", {"srp-phat", "centroid"},
             "Locates each output by all pairs of microphones, or as in the paper by its cluster's "
             "phases within each group."),
      {.name = "region",
       .form = Form::points,
       .help = "Two corners of the box in which to look. Unset, 1 m round the microphones; an "
               "array under 0.8 m across gives directions."},
      choice("projection", {"microphone", "nearest", "average"},
             "Gives each source as one microphone hears it; as the nearest does, taken back to 1 "
             "m; or as in the paper their mean. Auto is the nearest for positions."),
      {.name = "microphone",
       .form = Form::integer,
       .preset = "1",
       .least = 1,
       .most = kMostMicrophones,
       .help = "That one microphone."},
  };
}

Parameters learning_parameters() {
  return {
      {.name = "seed",
       .form = Form::integer,
       .preset = "1",
       .least = 0,
       .most = 1e9,
       .help = "For ILRMA's and k-means' starts."},
      choice("learning", {"batch", "online"},
             "From the whole file in a pass beforehand, or again and again from the latest sound. "
             "Auto is batch where it can be."),
      {.name = "memory",
       .measure = Measure::duration,
       .preset = "8s",
       .least = 0.5,
       .most = 120,
       .help = "How much sound online learning looks back on."},
      {.name = "update",
       .measure = Measure::duration,
       .preset = "1s",
       .least = 0.05,
       .most = 60,
       .help = "How often it learns, if the processor keeps up."},
  };
}

}  // namespace

Parameters separate_parameters() { return step_parameters() + learning_parameters(); }

SeparationOptions array_options(const Setup& setup) {
  const Arguments& args = setup.args;
  const int microphones = setup.in[0].size();
  if (microphones < 2 || microphones > kMostMicrophones)
    args.refuse(fmt::format("it takes 2 to {} microphones, and {} has {}", kMostMicrophones,
                            setup.feed, microphones));
  Options options;
  options.bin_hertz = setup.rate / setup.in[0].framing.window;
  options.geometry = geometry_of(setup, options.bin_hertz);
  if (options.geometry && options.geometry->array.ambisonic() && options.geometry->region)
    args.refuse(kAmbisonicsLacksDelays);
  options.sources = args.has("sources") ? args.integer("sources") : 0;
  if (options.sources > microphones) {
    args.refuse(
        "sources",
        fmt::format("{} cannot be separated with {}; it takes a microphone for each",
                    counted(options.sources, "source"), counted(microphones, "microphone")));
  }
  return options;
}

void read_demixing(const Arguments& args, SeparationOptions& options) {
  const bool paper = args.text("method") == "paper";
  options.method = paper ? Options::Method::fdica : args.choice<Options::Method>("method");
  options.start_located = args.text("start") == "auto" ? tells_positions(options) && !paper
                                                       : args.text("start") == "located";
  if (!options.geometry && options.start_located)
    args.refuse("start", "a located start needs an 'array' on the input node");
  options.iterations = args.integer("iterations");
  options.bases = args.integer("bases");
  options.seed = args.integer("seed");
}

void check_k_means(const Setup& setup, const SeparationOptions& options) {
  if (!options.geometry) return;
  if (options.geometry->array.ambisonic()) setup.args.refuse(kAmbisonicsLacksDelays);
  check_groups(setup, options.geometry->array);
}

void read_projection(const Arguments& args, int microphones, SeparationOptions::Projection usual,
                     SeparationOptions& options) {
  options.projection = chosen(args, "projection", usual);
  options.microphone = args.integer("microphone") - 1;
  if (options.microphone >= microphones)
    args.refuse("microphone", fmt::format("there is no microphone {}", options.microphone + 1));
  if (!options.geometry && options.projection == Options::Projection::nearest)
    args.refuse("projection", "finding the nearest microphone needs an 'array' on the input node");
}

SeparationOptions separation_options(const Setup& setup) {
  const Arguments& args = setup.args;
  const bool paper = args.text("method") == "paper";
  Options options = array_options(setup);
  read_demixing(args, options);
  const bool by_bin = options.method == Options::Method::fdica;
  options.clusters = args.has("clusters") ? args.integer("clusters") : 0;
  if (!args.has("sources") && !by_bin && options.clusters <= setup.in[0].size())
    options.sources = options.clusters;
  options.background = args.has("background") ? args.integer("background") : (by_bin ? 0 : 2);
  const bool scrambled = by_bin && !options.start_located;
  options.grouping =
      chosen(args, "grouping",
             scrambled || (options.clusters > 0 && options.clusters != options.sources)
                 ? Options::Grouping::k_means
                 : Options::Grouping::none);
  const bool centroids = paper && options.grouping == Options::Grouping::k_means;
  options.location = chosen(args, "location",
                            centroids ? Options::Location::centroid : Options::Location::srp_phat);
  const auto usual =
      tells_positions(options) ? Options::Projection::nearest : Options::Projection::microphone;
  read_projection(args, setup.in[0].size(), paper ? Options::Projection::average : usual, options);
  check(args, options);
  if (options.grouping == Options::Grouping::k_means) check_k_means(setup, options);
  return options;
}

}  // namespace earfield
