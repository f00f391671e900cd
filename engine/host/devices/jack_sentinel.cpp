#include "engine/host/devices/jack_sentinel.h"

#include <atomic>

#include "engine/host/devices/jack_client.h"

namespace earfield {

struct JackSentinel::State {
  jack_client_t* client = nullptr;
  std::atomic<bool> gone = false;
};

JackSentinel::JackSentinel() : state_(std::make_unique<State>()) {}

std::unique_ptr<JackSentinel> JackSentinel::post() {
  quieten_jack();
  std::unique_ptr<JackSentinel> sentinel(new JackSentinel());
  State& state = *sentinel->state_;
  state.client = jack_client_open("earfield-watch", JackNoStartServer, nullptr);
  if (state.client == nullptr) return nullptr;
  jack_on_shutdown(
      state.client, [](void* own) { static_cast<State*>(own)->gone = true; }, &state);
  return sentinel;
}

JackSentinel::~JackSentinel() {
  if (state_->client != nullptr && !state_->gone) jack_client_close(state_->client);
}

bool JackSentinel::server_is_gone() const { return state_->gone; }

}  // namespace earfield
