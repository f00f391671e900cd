#pragma once

namespace earfield {

/// From now on this process can read files but not write them, reach no network and start no
/// program. It ends with a message on standard error after so much time or memory.
void confine(int processor_seconds, int megabytes);

}  // namespace earfield
