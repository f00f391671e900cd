#include "tools/plugin/session_load.h"

namespace earfield {

WatchedFiles WatchedFiles::now() const {
  WatchedFiles present = *this;
  for (auto& [path, stamp] : present.stamps) stamp = FileStamp::of(path);
  return present;
}

SessionLoad::SessionLoad(const Session& session, const Catalogue& catalogue, int inputs,
                         double rate)
    : stock_(*catalogue.stock) {
  stock_->observe([this](const std::filesystem::path& path) {
    files_.stamps.emplace(path, FileStamp::of(path));
  });
  try {
    graph_ = std::make_unique<HostedGraph>(
        session, Catalogue{catalogue.registry, &*stock_, catalogue.threads}, inputs, rate);
  } catch (const std::exception& error) {
    error_ = error.what();
  }
}

}  // namespace earfield
