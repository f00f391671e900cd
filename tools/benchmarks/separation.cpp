// Learning and rendering together, against the length of the sound.

#include "tools/benchmarks/workloads.h"

namespace earfield {

void register_separation_benchmarks() {
  const Names three{"rate=16000", "duration=10s"};
  for (const int threads : {1, 2}) {
    against_clock(fmt::format("separate/three-talkers/threads:{}", threads), 10,
                  rendering({"separate",
                             {"sources=3", "mics.pick=[1,3,5]", "apart.iterations=60"},
                             "meeting-room",
                             three,
                             threads}));
  }
  against_clock("separate/stage/ilrma", 15,
                rendering({"slp-encode", {"sources=6"}, "stage", {"head="}, 2}));
  against_clock("separate/stage/paper", 15,
                rendering({"slp-encode",
                           {"sources=6", "clusters=16", "method=paper", "window=51.2ms"},
                           "stage",
                           {"head="},
                           2}));
}

}  // namespace earfield
