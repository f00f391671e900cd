#include "engine/host/live/live_graph.h"

#include "engine/graph/yaml.h"
#include "engine/host/show/stored_graph.h"

namespace earfield {
namespace {

/// The programs that are written into a graph.
std::vector<const Value*> code_in(const Graph& graph) {
  std::vector<const Value*> programs;
  for (const GraphNode& node : graph.nodes) {
    const Value* code = node.arguments.find("code");
    if (code != nullptr && !code->is_null() && node.type->specialise != nullptr)
      programs.push_back(code);
  }
  return programs;
}

std::filesystem::path root_of(const Stock& stock) {
  return stock.path(kGraphs, "any").parent_path();
}

}  // namespace

LiveGraph::LiveGraph(YamlSource source, const Catalogue& catalogue, PlanRequest request,
                     PlayerOptions options, Warn warn)
    : wanted_(std::move(source)),
      given_catalogue_(catalogue),
      stock_(*catalogue.stock),
      catalogue_{catalogue.registry, &stock_, catalogue.threads},
      request_(std::move(request)),
      warn_(std::move(warn)),
      given_(stock_.resources()) {
  stock_.observe([this](const std::filesystem::path& path) {
    loaded_.emplace(path, stock_.resources().stamp(path));
  });
  request_.realtime = true;
  Desk::NextGraph first = open(wanted_);
  playing_ = std::move(first.source);
  processor_.emplace(std::move(first.graph), request_, options);
  desk_.emplace(*processor_);
  given_.allow(root_of(stock_));
  trust(processor_->graph());
  std::ranges::for_each(processor_->warnings(), warn_);
}

std::filesystem::path LiveGraph::file() const {
  const std::filesystem::path path = path_named(playing_.name, {});
  std::error_code ignored;
  return is_regular_file(path, ignored) ? path : "";
}

std::string LiveGraph::text_of(const YamlSource& source) const {
  if (source.text) return *source.text;
  return stock_.resources().text(catalogue().stock->find(source.name, &kGraphs),
                                 kMostYamlMegabytes);
}

YamlSource LiveGraph::filled(YamlSource source, const Stock& stock) const {
  const std::filesystem::path own = path_named(source.name, {});
  if (!source.text && stock.find(source.name, &kGraphs) != own) return source;
  stock.notice(own);
  return {own, text_of(source), source.settings};
}

bool LiveGraph::plays(const YamlSource& source) const {
  try {
    return same_graph(filled(source, *catalogue().stock), playing_);
  } catch (const UserError&) {
    return false;
  }
}

Desk::NextGraph LiveGraph::open(const YamlSource& source) {
  Desk::NextGraph next{filled(source, stock_)};
  next.graph = Graph::open(next.source, catalogue_);
  if (next.source.text) next.graph.files.insert(next.graph.files.begin(), next.source.name);
  return next;
}

void LiveGraph::trust(const Graph& graph) {
  for (const auto& [path, stamp] : loaded_) {
    if (stock_.resources().holds(path)) given_.allow(path);
  }
  for (const Value* code : code_in(graph)) given_code_.insert(code->text);
}

bool LiveGraph::poll(const Aside& aside) {
  processor_->settle();
  desk_->settle();
  Stamps now;
  for (const auto& [path, stamp] : loaded_) now.emplace(path, stock_.resources().stamp(path));
  if (std::exchange(polled_, now) != now || now == loaded_) return false;
  reload(aside);
  return true;
}

void LiveGraph::reload(const Aside& aside) {
  const auto own = loaded_.find(path_named(wanted_.name, {}));
  if (own != loaded_.end() && own->second != stock_.resources().stamp(own->first))
    wanted_.text.reset();
  try {
    loaded_.clear();
    swap_to(wanted_, nullptr, aside);
  } catch (const std::exception& error) {
    error_ = error.what();
    ++failed_swaps_;
  }
}

Names LiveGraph::recall(const Cue& cue, const Aside& aside) {
  if (!cue.graph || plays(*cue.graph))
    return desk_->recall({}, cue.values, cue.fade_seconds, cue.label());
  return change_to(*cue.graph, &cue, aside);
}

void LiveGraph::edit(const YamlSource& source, const Aside& aside) {
  change_to(source, nullptr, aside);
}

Names LiveGraph::change_to(const YamlSource& source, const Cue* cue, const Aside& aside) {
  Stamps watched = std::exchange(loaded_, {});
  try {
    Names omissions = swap_to(source, cue, aside);
    wanted_ = source;
    return omissions;
  } catch (...) {
    loaded_ = std::move(watched);
    throw;
  }
}

Names LiveGraph::swap_to(const YamlSource& source, const Cue* cue, const Aside& aside) {
  Desk::NextGraph next;
  const auto load = [&] {
    next = open(source);
    next.is_edit = cue == nullptr;
    next.plan = desk_->build(next, next.is_edit ? Settings() : cue->values);
  };
  aside ? aside(load) : load();
  std::ranges::for_each(next.plan->warnings, warn_);
  trust(next.graph);
  playing_ = next.source;
  error_.clear();
  ++swaps_;
  if (cue == nullptr) return desk_->recall(std::move(next), {}, 0);
  return desk_->recall(std::move(next), cue->values, cue->fade_seconds, cue->label());
}

Names LiveGraph::vet(const YamlSource& source, const Aside& aside) {
  const Stock confined(root_of(stock_), given_);
  Names kept;
  const auto trial = [&] {
    const Graph graph = Graph::open(source, {catalogue_.registry, &confined, catalogue_.threads});
    for (const Value* code : code_in(graph)) {
      if (!given_code_.contains(code->text))
        code->where.refuse(
            "Faust code can import any file, so it cannot be changed from here; edit the file");
    }
    const PlanSwapper::Plans plans{processor_->build(graph)};
    for (const Desk::Reading& reading : desk_->readings()) {
      if (!Control::find(reading.control.name, plans).empty()) kept.push_back(reading.control.name);
    }
  };
  aside ? aside(trial) : trial();
  return kept;
}

}  // namespace earfield
