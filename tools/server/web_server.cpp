#include "tools/server/web_server.h"

#include <httplib.h>
#include <nlohmann/json.hpp>

#include "engine/text/user_error.h"
#include "engine/text/words.h"

namespace earfield {

namespace {

/// A browser that stalls holds one of these for a few seconds, and nothing else.
constexpr int kSpareThreads = 16;
constexpr int kPatienceSeconds = 2;
/// More would only hoard stale sound for a slow listener.
constexpr int kSendBufferBytes = 128 * 1024;

void refuse(httplib::Response& response, int status, const std::string& cause) {
  response.status = status;
  response.set_content(nlohmann::json{{"error", cause}}.dump(
                           -1, ' ', false, nlohmann::json::error_handler_t::replace),
                       "application/json");
}

/// Before any of the body is read.
std::optional<Gate::Refusal> check_body(const httplib::Request& request, int most_bytes) {
  if (request.method == "GET") return {};
  if (request.method != "POST") return Gate::Refusal{405, "only GET and POST are served"};
  const auto length = parse_number(request.get_header_value("Content-Length"));
  if (!length || request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding"))
    return Gate::Refusal{411, "send a plain body with its Content-Length"};
  if (*length < 0 || *length > most_bytes)
    return Gate::Refusal{413, fmt::format("a body has {} bytes at most", most_bytes)};
  // A form on another site cannot send this type.
  if (!request.get_header_value("Content-Type").starts_with("application/json"))
    return Gate::Refusal{415, "send application/json"};
  return {};
}

/// The library keeps the connection open, and would take an unread body for the next request, with
/// headers of its sender's choosing. An answer that fails after its last byte closes it.
void refuse_and_close(const httplib::Request& request, httplib::Response& response,
                      const Gate::Refusal& refusal) {
  const_cast<httplib::Request&>(request).ranges.clear();
  refuse(response, refusal.status, refusal.cause);
  const std::string body = std::exchange(response.body, {});
  response.headers.erase("Content-Type");
  response.set_content_provider(
      body.size(), "application/json",
      [body](std::size_t /*first*/, std::size_t /*count*/, httplib::DataSink& sink) {
        sink.write(body.data(), body.size());
        return false;
      });
}

/// Given through a provider, it is not compressed, which would cost more than it saves.
template <class Text>
void answer_with(Text text, const std::string& media_type, httplib::Response& response) {
  const std::size_t size = text.size();
  response.set_content_provider(
      size, media_type,
      [text = std::move(text)](std::size_t first, std::size_t count, httplib::DataSink& sink) {
        return sink.write(text.data() + first, count);
      });
}

/// Each page has a policy of its own besides, which allows it nothing from elsewhere.
void serve_file(const WebFiles& files, const httplib::Request& request,
                httplib::Response& response) {
  static const std::map<std::string, std::string> media_types{{".html", "text/html"},
                                                              {".css", "text/css"},
                                                              {".js", "text/javascript"},
                                                              {".wasm", "application/wasm"}};
  const auto file = files.find(request.path == "/" ? "index.html" : request.path.substr(1));
  if (file == files.end()) return refuse(response, 404, "there is no such page");
  const auto type = media_types.find(std::filesystem::path(file->first).extension());
  answer_with(std::string_view(file->second),
              type == media_types.end() ? "application/octet-stream" : type->second, response);
}

/// An empty packet shows both ends that the other is still there.
void serve_sound(PacketHub& hub, httplib::Response& response) {
  PacketHub::Reader reader = hub.join();
  if (!reader)
    return refuse(response, 503,
                  fmt::format("there is room for {}", counted(hub.most_readers(), "listener")));
  response.set_chunked_content_provider(
      "application/octet-stream",
      [reader = std::move(reader)](std::size_t /*offset*/, httplib::DataSink& sink) {
        std::optional<std::string> packets = reader();
        if (packets && packets->empty()) packets = framed("");
        if (packets) return sink.write(packets->data(), packets->size());
        sink.done();
        return true;
      });
}

void add_route(const WebServer::Route& route, httplib::Server& http) {
  const auto handler = [&route](const httplib::Request& request, httplib::Response& response) {
    try {
      answer_with(route.answer(request.body), route.media_type, response);
    } catch (const UserError& error) {
      refuse(response, 400, error.what());
    }
  };
  route.method == WebServer::Route::Method::get ? http.Get(route.path, handler)
                                                : http.Post(route.path, handler);
}

std::unique_ptr<httplib::Server> new_server(const std::optional<Certificate>& certificate,
                                            int threads) {
  std::unique_ptr<httplib::Server> http =
      certificate ? std::make_unique<httplib::SSLServer>(certificate->chain.c_str(),
                                                         certificate->key.c_str())
                  : std::make_unique<httplib::Server>();
  if (!http->is_valid())
    fail("{} does not hold the certificate's private key as PEM; name its file with --key",
         certificate->key.string());
  http->new_task_queue = [threads] { return new httplib::ThreadPool(threads); };
  // The library's own choice would let two rigs share a port.
  http->set_socket_options([](int socket) {
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &kSendBufferBytes, sizeof kSendBufferBytes);
  });
  http->set_tcp_nodelay(true);
  http->set_keep_alive_max_count(200);
  http->set_keep_alive_timeout(kPatienceSeconds);
  http->set_read_timeout(kPatienceSeconds);
  http->set_write_timeout(kPatienceSeconds);
  http->set_default_headers({{"Content-Security-Policy", "frame-ancestors 'self'"},
                             {"X-Content-Type-Options", "nosniff"},
                             {"Cache-Control", "no-store"}});
  return http;
}

/// What others can open, for an address that stands for all of this machine's.
std::string reachable(const std::string& address) {
  if (address != "0.0.0.0" && address != "::")
    return address.find(':') == std::string::npos ? address : "[" + address + "]";
  const Names own = network_addresses();
  return own.empty() ? host_name() : own[0];
}

}  // namespace

WebServer::WebServer(const Options& options, const std::optional<Certificate>& certificate,
                     Site site)
    : site_(std::move(site)),
      gate_(options.address, options.token, certificate ? "https://" : "http://",
            certificate ? certificate->names() : Names()),
      // A browser that joins opens several connections at once.
      http_(new_server(
          certificate,
          kSpareThreads + (site_.sound != nullptr ? 3 * site_.sound->most_readers() : 0))) {
  http_->set_payload_max_length(site_.most_body_bytes);
  http_->set_pre_routing_handler([this](const httplib::Request& request,
                                        httplib::Response& response) {
    auto refusal =
        gate_.check({request.get_header_value("Host"), request.get_header_value("Origin"),
                     request.get_header_value("Authorization"), request.path.starts_with("/api/")});
    if (!refusal) refusal = check_body(request, site_.most_body_bytes);
    if (!refusal && !request.ranges.empty()) refusal = {416, "ranges are not served"};
    if (!refusal) return httplib::Server::HandlerResponse::Unhandled;
    refuse_and_close(request, response, *refusal);
    return httplib::Server::HandlerResponse::Handled;
  });
  for (const Route& route : site_.routes) add_route(route, *http_);
  if (site_.sound != nullptr)
    http_->Get("/api/sound",
               [this](const httplib::Request& /*request*/, httplib::Response& response) {
                 serve_sound(*site_.sound, response);
               });
  http_->Get("/[-a-zA-Z0-9_./]{0,100}", std::bind_front(serve_file, std::cref(site_.files)));

  const int port = options.port == 0 ? http_->bind_to_any_port(options.address) : options.port;
  if (port < 0 || (options.port != 0 && !http_->bind_to_port(options.address, port)))
    fail("the {0} cannot listen on {1} port {2}; choose another with --{0}-port", site_.name,
         options.address, options.port);
  url_ = fmt::format("{}://{}:{}/{}", certificate ? "https" : "http", reachable(options.address),
                     port, gate_.token().empty() ? "" : "#" + gate_.token());
  thread_ = std::thread([this] {
    http_->listen_after_bind();
    ended_ = true;
  });
  // Until it runs, it cannot be stopped.
  while (!http_->is_running() && !ended_) std::this_thread::yield();
}

WebServer::~WebServer() {
  http_->stop();
  thread_.join();
}

}  // namespace earfield
