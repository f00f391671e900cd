#include "tools/cli/publish/site_draft.h"

#include <unistd.h>

#include "engine/io/files.h"
#include "engine/io/pending_file.h"

namespace earfield {
namespace {

/// Its process's number follows.
constexpr std::string_view kDraftPrefix = ".earfield-draft-";

}  // namespace

SiteDraft::SiteDraft(std::filesystem::path folder, const Paths& inputs)
    : folder_(std::move(folder)), draft_(folder_ / fmt::format("{}{}", kDraftPrefix, getpid())) {
  if (folder_.empty() || folder_ == "-") fail("-o names the folder to publish into");
  std::error_code ignored;
  const auto own = weakly_canonical(folder_ / kSiteFolder, ignored);
  refuse_foreign({folder_ / "index.html", folder_ / kSiteFolder}, own / "field.json");
  if (exists(folder_ / "index.html", ignored) &&
      disk().text(folder_ / "index.html", 64).find(kSiteFolder + "/listener/") == std::string::npos)
    fail("{} is not a page that was published, and would be lost; choose another folder",
         (folder_ / "index.html").string());
  for (const auto& input : inputs) {
    if (weakly_canonical(input, ignored).string().starts_with(own.string() + "/"))
      fail("{} is an input, and publishing replaces the folder that it is in; move it",
           input.string());
  }
  made_folder_ = !exists(folder_, ignored);
  make_folder(folder_);
  make_folder(draft_);
  // What a killed run has left would be uploaded with the rest.
  for (const auto& entry : std::filesystem::directory_iterator(folder_, ignored)) {
    const std::string name = entry.path().filename();
    const bool is_draft =
        name.starts_with(kDraftPrefix) && parse_number(name.substr(kDraftPrefix.size()));
    if (is_draft &&
        !exists(std::filesystem::path("/proc") / name.substr(kDraftPrefix.size()), ignored))
      remove_all(entry.path(), ignored);
  }
}

SiteDraft::~SiteDraft() {
  std::error_code ignored;
  remove_all(draft_, ignored);
  // That fails unless it is empty.
  if (made_folder_) remove(folder_, ignored);
}

void SiteDraft::add(const std::string& name, std::string_view contents) const {
  make_folder((draft_ / name).parent_path());
  write_text(draft_ / name, contents);
}

void SiteDraft::commit() {
  try {
    rename(draft_ / "index.html", folder_ / "index.html");
    if (exists(folder_ / kSiteFolder)) rename(folder_ / kSiteFolder, draft_ / "earlier");
    rename(draft_ / kSiteFolder, folder_ / kSiteFolder);
  } catch (const std::filesystem::filesystem_error& error) {
    std::error_code ignored;
    rename(draft_ / "earlier", folder_ / kSiteFolder, ignored);
    fail("cannot publish into {}: {}", folder_.string(), error.code().message());
  }
}

}  // namespace earfield
