#include "engine/host/devices/jack_client.h"

#include <atomic>
#include <cstdlib>
#include <cstring>
#include <future>
#include <mutex>
#include <thread>

namespace earfield {
namespace {

std::atomic<jack_client_t*> spare_client = nullptr;
std::atomic<bool> spare_is_shut_down = false;

JackClient take_spare_client() { return {spare_client.exchange(nullptr), jack_client_close}; }

void close_spare_client() {
  if (spare_client == nullptr) return;
  std::packaged_task closing([] { take_spare_client(); });
  const std::future<void> closed = closing.get_future();
  std::thread(std::move(closing)).detach();
  closed.wait_for(std::chrono::seconds(1));
}

}  // namespace

void quieten_jack() {
  jack_set_error_function([](const char*) {});
  jack_set_info_function([](const char*) {});
}

bool jack_is_pipewire() { return std::strstr(jack_get_version_string(), "PipeWire") != nullptr; }

JackClient join_jack(const char* name) {
  if (JackClient spare = take_spare_client(); spare && !spare_is_shut_down) return spare;
  spare_is_shut_down = false;
  JackClient client(jack_client_open(name, JackNoStartServer, nullptr), jack_client_close);
  if (client)
    jack_on_shutdown(
        client.get(), [](void*) { spare_is_shut_down = true; }, nullptr);
  return client;
}

void set_aside(JackClient client) {
  // PipeWire's library has no such fault.
  if (jack_is_pipewire()) return;
  static std::once_flag registered;
  std::call_once(registered, [] { std::atexit(close_spare_client); });
  client.reset(spare_client.exchange(client.release()));
}

}  // namespace earfield
