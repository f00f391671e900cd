#include "tools/lab/ablation/study.h"

#include "engine/graph/arguments.h"
#include "tools/lab/ablation/fingerprint.h"
#include "tools/lab/ablation/takes.h"
#include "tools/lab/metrics/metrics.h"

namespace earfield {

namespace {

constexpr std::size_t kMostRuns = 20000;

/// What a variant may say, and the study may say for all of them.
Parameters shared_parameters() {
  return {{.name = "set", .form = Form::section},
          {.name = "grid", .form = Form::section},
          {.name = "input", .form = Form::choice, .choices = {"microphones", "dry", "ears"}},
          {.name = "sources_at", .form = Form::text}};
}

const Parameters& study_parameters() {
  static const Parameters parameters =
      shared_parameters() + Parameters({{.name = "about", .form = Form::text},
                                        {.name = "scenes", .form = Form::section, .required = true},
                                        {.name = "variants", .form = Form::section}});
  return parameters;
}

const Parameters& variant_parameters() {
  static const Parameters parameters =
      shared_parameters() + Parameters({{.name = "replace", .form = Form::section},
                                        {.name = "published", .form = Form::section}});
  return parameters;
}

/// A list's items, or a scalar alone.
std::vector<Value> items_of(const Value& value) {
  if (value.is_map()) value.where.refuse("expected a list, not a map");
  return value.is_scalar() ? std::vector{value} : value.items;
}

const Value& map_of(const Value& value, std::string_view name) {
  if (!value.is_map() && !value.is_null())
    value.where.refuse(fmt::format("'{}' must be a map", name));
  return value;  // NOLINT(bugprone-return-const-ref-from-parameter): it is never a temporary
}

void apply(const std::string& key, const Value& value, Run& run) {
  constexpr std::string_view kScenePrefix = "scene.";
  if (key.starts_with(kScenePrefix)) {
    run.scene_settings.push_back({key.substr(kScenePrefix.size()), value});
  } else {
    run.settings.push_back({key, value});
  }
}

/// Every combination of a grid's values, with the last key changing fastest.
std::vector<Run> expanded(std::vector<Run> runs, const Value& grid) {
  for (std::size_t k = 0; k < grid.keys.size(); ++k) {
    const Value& values = grid.items[k];
    if (values.items.empty())
      values.where.refuse("a grid's key takes a list of values, or a map from labels to values");
    if (runs.size() * values.items.size() > kMostRuns)
      values.where.refuse(fmt::format("a study may have {} runs at most", kMostRuns));
    for (const Run& base : std::exchange(runs, {})) {
      for (std::size_t v = 0; v < values.items.size(); ++v) {
        const Value& value = values.items[v];
        Run& run = runs.emplace_back(base);
        run.grid.emplace_back(grid.keys[k].text,
                              values.is_map() ? values.keys[v].text
                                              : (value.is_scalar() ? value.text : value.yaml()));
        apply(grid.keys[k].text, value, run);
      }
    }
  }
  return runs;
}

/// `figures` maps the names of scores to a number, or to one for each point of the grid.
void attach_published(const Value& figures, std::vector<Run>& runs) {
  for (std::size_t k = 0; k < map_of(figures, "published").keys.size(); ++k) {
    const std::vector<Value> values = items_of(figures.items[k]);
    if (values.size() != runs.size())
      figures.items[k].where.refuse(fmt::format("it needs {}, one for each point of the grid",
                                                counted(std::ssize(runs), "figure")));
    for (std::size_t i = 0; i < runs.size(); ++i) {
      if (values[i].is_null()) continue;
      const auto number = parse_number(values[i].text);
      if (!number) values[i].where.refuse("a published figure is a number");
      runs[i].published[figures.keys[k].text] = *number;
    }
  }
}

class StudyReader {
 public:
  StudyReader(Value document, const Stock& stock)
      : context_{&stock, 1},
        graph_(document.take("graph")),
        metrics_(document.take("metrics")),
        seeds_(document.take("seeds")),
        args_(study_parameters(), document, "the study", context_),
        scenes_(map_of(args_["scenes"].value, "scenes")) {}

  Study read(std::string name) const {
    Study study{std::move(name), args_.text("about"), metrics(), seeds()};
    Value variants = map_of(args_["variants"].value, "variants");
    if (variants.keys.empty())
      variants.set(graph_.is_scalar() ? graph_.text : "graph", {.where = graph_.where});
    for (std::size_t s = 0; s < scenes_.keys.size(); ++s) {
      for (const auto& [take, scene] : takes_of(scenes_.items[s]))
        add_runs({.scene_name = scenes_.keys[s].text, .scene = scene, .take = take}, variants,
                 study);
    }
    if (study.runs.empty()) args_.refuse("scenes", "it has nothing to run");
    std::map<std::filesystem::path, int> folders;
    for (const Run& run : study.runs) {
      if (++folders[run.folder()] > 1)
        args_.refuse(fmt::format("'{}' comes twice with seed {}", run.label(), run.seed));
    }
    return study;
  }

 private:
  void add_runs(Run base, const Value& variants, Study& study) const {
    std::vector<Run> once;
    for (std::size_t v = 0; v < variants.keys.size(); ++v) {
      base.variant_name = variants.keys[v].text;
      std::ranges::move(runs_of(base, variants.items[v]), std::back_inserter(once));
      if (study.runs.size() + once.size() * study.seeds.size() > kMostRuns)
        args_.refuse(fmt::format("a study may have {} runs at most", kMostRuns));
    }
    for (const int seed : study.seeds) {
      for (const Run& run : once) study.runs.emplace_back(run).seed = seed;
    }
  }

  Names metrics() const {
    if (metrics_.is_null())
      return {"sir-improvement", "si-sdr",         "ild-error", "itd-error",
              "coherence-error", "spectrum-error", "latency"};
    Names names;
    for (const Value& item : items_of(metrics_)) {
      if (std::ranges::count(all_metrics(), item.text, &Metric::name) == 0)
        item.where.refuse(fmt::format("unknown metric '{}'; {}", item.excerpt(),
                                      suggestion(item.text, names_of(all_metrics()))));
      names.push_back(item.text);
    }
    return names;
  }

  std::vector<int> seeds() const {
    if (seeds_.is_null()) return {1};
    std::vector<int> seeds;
    for (const Value& item : items_of(seeds_)) {
      const double number = parse_number(item.text).value_or(-1);
      if (seeds_.is_scalar() && number > kMostRuns)
        item.where.refuse(
            fmt::format("'seeds' makes {} repeats, and a study may have {} runs at most",
                        item.excerpt(), kMostRuns));
      if (number > 1e9) item.where.refuse("a seed may be 1000000000 at most");
      if (number < 0 || number != std::floor(number))
        item.where.refuse("'seeds' is how many repeats to make, or a list of whole numbers");
      if (seeds_.is_list()) seeds.push_back(static_cast<int>(number));
      for (int seed = 1; seeds_.is_scalar() && seed <= number; ++seed) seeds.push_back(seed);
    }
    return seeds;
  }

  void require_scene(const Value& name) const {
    if (scenes_.find(name.text) == nullptr)
      name.where.refuse(fmt::format("the study has no scene '{}'; {}", name.excerpt(),
                                    suggestion(name.text, scenes_.key_names())));
  }

  std::vector<Run> runs_of(Run run, Value variant) const {
    map_of(variant, run.variant_name);
    const Value own_graph = variant.take("graph");
    const std::vector<Value> only = items_of(variant.take("scenes"));
    const std::vector<Value> bypassed = items_of(variant.take("bypass"));
    const Arguments own(variant_parameters(), variant,
                        fmt::format("variant '{}'", run.variant_name), context_);
    for (const Value& name : only) require_scene(name);
    if (!only.empty() && std::ranges::count(only, run.scene_name, &Value::text) == 0) return {};

    run.graph = own_graph.is_null() ? graph_ : own_graph;
    if (run.graph.is_null()) own.refuse("it needs a 'graph', its own or the study's");
    Value grid;
    for (const Arguments* args : {&args_, &own}) {
      const Value& set = map_of((*args)["set"].value, "set");
      for (std::size_t k = 0; k < set.keys.size(); ++k) apply(set.keys[k].text, set.items[k], run);
      const Value& more = map_of((*args)["grid"].value, "grid");
      for (std::size_t k = 0; k < more.keys.size(); ++k) grid.set(more.keys[k].text, more.items[k]);
      if (args->has("input")) run.input = args->choice<Run::Input>("input");
      if (args->has("sources_at")) run.sources_at = args->text("sources_at");
    }
    for (const Value& node : bypassed)
      run.settings.push_back({node.text + ".bypass", Value::scalar("true", node.where)});
    run.replacements = map_of(own["replace"].value, "replace");

    std::vector<Run> runs = expanded({run}, grid);
    const Value& published = map_of(own["published"].value, "published");
    for (const Value& name : published.keys) require_scene(name);
    if (const Value* figures = published.find(run.scene_name)) attach_published(*figures, runs);
    return runs;
  }

  ArgumentContext context_;
  Value graph_;
  Value metrics_;
  Value seeds_;
  Arguments args_;
  const Value& scenes_;
};

/// A name as it is, if that is safe and portable; otherwise made so, and marked to keep it apart.
std::string folder_name(const std::string& name) {
  std::string safe;
  for (const unsigned char c : name.substr(0, 60))
    safe += std::isalnum(c) != 0 || c == '-' ? static_cast<char>(c) : '_';
  return safe == name && !name.empty() ? name
                                       : safe + "." + Fingerprint().add(name).text().substr(8);
}

}  // namespace

std::string Run::label() const {
  std::string text = variant_name;
  for (const auto& [key, value] : grid) text += fmt::format(", {}={}", key, value);
  return text;
}

std::string Run::method() const {
  Run plain{.variant_name = variant_name, .grid = grid};
  std::erase_if(plain.grid, [](const Setting& point) { return point.first.starts_with("scene."); });
  return plain.label();
}

std::string Run::excerpt() const {
  Names parts;
  if (!take.empty()) parts.push_back(take);
  for (const auto& [key, value] : scene_settings) {
    const auto point = std::ranges::find(grid, "scene." + key, &Setting::first);
    parts.push_back(
        fmt::format("scene.{}={}", key, point != grid.end() ? point->second : value.excerpt()));
  }
  return joined(parts, ", ");
}

std::filesystem::path Run::folder() const {
  return std::filesystem::path("runs") / folder_name(scene_name) / folder_name(label()) /
         (take.empty() ? "" : folder_name(take)) / fmt::format("seed-{}", seed);
}

Study Study::load(const std::string& name, const Stock& stock) {
  const auto path = stock.find(name, &kStudies);
  return from(read_versioned(stock.resources(), path, "study"), path.stem(), stock);
}

Study Study::from(const Value& document, const std::string& name, const Stock& stock) {
  return StudyReader(document, stock).read(name);
}

}  // namespace earfield
