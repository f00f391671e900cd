#include "engine/host/live/live_graph.h"

namespace earfield {

LiveGraph::LiveGraph(Loader loader, const Catalogue& catalogue, PlanRequest request,
                     PlayerOptions options, Warn warn)
    : loader_(std::move(loader)),
      stock_(*catalogue.stock),
      catalogue_{catalogue.registry, &stock_, catalogue.threads},
      request_(std::move(request)),
      warn_(std::move(warn)) {
  stock_.observe([this](const std::filesystem::path& path) {
    loaded_.emplace(path, stock_.resources().stamp(path));
  });
  request_.realtime = true;
  processor_.emplace(loader_(catalogue_), request_, options);
  std::ranges::for_each(processor_->warnings(), warn_);
}

bool LiveGraph::poll(const Aside& aside) {
  processor_->settle();
  Stamps now;
  for (const auto& [path, stamp] : loaded_) now.emplace(path, stock_.resources().stamp(path));
  if (std::exchange(polled_, now) != now || now == loaded_) return false;
  reload(aside);
  return true;
}

void LiveGraph::reload(const Aside& aside) {
  try {
    loaded_.clear();
    Graph graph;
    std::shared_ptr<Plan> next;
    const auto load = [&] {
      graph = loader_(catalogue_);
      next = processor_->build(graph);
    };
    aside ? aside(load) : load();
    std::ranges::for_each(next->warnings, warn_);
    processor_->swap_to(std::move(graph), std::move(next));
    error_.clear();
    ++swaps_;
  } catch (const std::exception& error) {
    error_ = error.what();
    ++failed_swaps_;
  }
}

}  // namespace earfield
