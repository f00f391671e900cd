#pragma once

#include "tools/lab/listening/listening_test.h"
#include "tools/server/web_server.h"

namespace earfield {

/// The page and the routes of a test, which must outlive them. docs/listening-tests.md has both.
WebServer::Site listening_site(ListeningTest& test);

}  // namespace earfield
