#pragma once

#include <nlohmann/json.hpp>

#include "engine/text/user_error.h"
#include "tools/server/web_server.h"

namespace earfield {

/// A POST of a JSON object. A key that `answer` misses, or a value of the wrong type, is refused.
inline WebServer::Route json_route(
    std::string path, std::string media_type,
    const std::function<std::string(const nlohmann::json&)>& answer) {
  return {WebServer::Route::Method::post, std::move(path), std::move(media_type),
          [answer](const std::string& text) {
            try {
              const nlohmann::json body = nlohmann::json::parse(text);
              if (!body.is_object()) fail("the body is a JSON object");
              return answer(body);
            } catch (const nlohmann::json::exception& error) {
              fail("the body does not fit the route: {}", error.what());
            }
          }};
}

}  // namespace earfield
