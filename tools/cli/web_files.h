#pragma once

#include "tools/pages/pages.h"

namespace earfield {

/// Whether this build has the browser's parts: WebAssembly, and npm's packages.
bool has_web_parts();
/// What to tell a user who wants `feature` from a build without them.
std::string lacking_web_parts(const std::string& feature);
/// Those whose names start with `prefix`, under "parts/".
WebFiles web_parts(const std::string& prefix = "");

/// The listener's page, less its sound: "index.html", and the rest under kSiteFolder.
WebFiles listener_site();
inline const std::string kSiteFolder = "earfield";

}  // namespace earfield
