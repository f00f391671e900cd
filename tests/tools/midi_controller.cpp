// A MIDI controller on JACK, for the tests. It sends each line of its input, such as "b0 07 40".

#include <iostream>
#include <sstream>

#include <RtMidi.h>

int main() {
  try {
    RtMidiOut out(RtMidi::UNIX_JACK, "knobs");
    out.openVirtualPort("out");
    for (std::string line; std::getline(std::cin, line);) {
      std::istringstream words(line);
      std::vector<unsigned char> message;
      for (int byte = 0; words >> std::hex >> byte;) message.push_back(byte);
      out.sendMessage(&message);
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
