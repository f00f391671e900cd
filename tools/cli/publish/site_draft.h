#pragma once

#include "tools/cli/output_guard.h"
#include "tools/cli/web_files.h"

namespace earfield {

/// A published site while it is written. It takes the place of an earlier one only when it is
/// whole, and touches nothing else in the folder.
class SiteDraft {
 public:
  /// Throws UserError if that would destroy one of `inputs`, or what is not a published site.
  SiteDraft(std::filesystem::path folder, const Paths& inputs);
  ~SiteDraft();
  SiteDraft(const SiteDraft&) = delete;
  SiteDraft& operator=(const SiteDraft&) = delete;

  /// Where the site's files are until `commit`.
  const std::filesystem::path& path() const { return draft_; }
  void add(const std::string& name, std::string_view contents) const;
  void commit();

 private:
  std::filesystem::path folder_;
  std::filesystem::path draft_;
  bool made_folder_;
};

}  // namespace earfield
