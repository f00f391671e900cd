// Learning and rendering together, against the length of the sound.

#include "tools/benchmarks/workloads.h"

namespace earfield {

void register_separation_benchmarks() {
  const Names three{"rate=16000", "duration=10s"};
  const Names both_passes{"sources=3", "mics.pick=[1,3,5]", "apart.iterations=60"};
  Names first_pass = both_passes;
  first_pass.emplace_back("refined.iterations=0");
  for (const int threads : {1, 2}) {
    against_clock(fmt::format("separate/three-talkers/threads:{}", threads), 10,
                  rendering({"separate", first_pass, "meeting-room", three, threads}));
    against_clock(fmt::format("separate/three-talkers/refined/threads:{}", threads), 10,
                  rendering({"separate", both_passes, "meeting-room", three, threads}));
  }
  against_clock("separate/three-talkers/fdica", 10,
                rendering({"separate", {"sources=3", "method=fdica"}, "meeting-room", three}));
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
