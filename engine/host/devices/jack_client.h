#pragma once

#include <memory>

#include <jack/jack.h>

namespace earfield {

using JackClient = std::unique_ptr<jack_client_t, decltype(&jack_client_close)>;

/// libjack prints a page each time that its server is not there, also from within ALSA's plug-in.
void quieten_jack();

/// Whether the library is PipeWire's, under pw-jack.
bool jack_is_pipewire();

/// The client that was set aside, if its server is still there, or else a new one of that name.
/// Null if no server is running.
JackClient join_jack(const char* name);

/// Keeps an inactive client for the next `join_jack`. JACK 2 can deadlock for good if one is closed
/// just as another comes or goes, so that is done as seldom as may be.
void set_aside(JackClient client);

}  // namespace earfield
