#pragma once

#include "tools/cli/server/web_server.h"
#include "tools/lab/listening/listening_test.h"

namespace earfield {

/// The page and the routes of a test, which must outlive them. docs/listening-tests.md has both.
WebServer::Site listening_site(ListeningTest& test);

}  // namespace earfield
