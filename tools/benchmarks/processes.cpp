// The program as a whole process on one thread, with its start and its files.

#include "engine/io/files.h"
#include "engine/io/pending_file.h"
#include "engine/io/sound_file.h"
#include "hrtf/sofa.h"
#include "tools/benchmarks/workloads.h"
#include "tools/lab/simulation/dry_signal.h"

namespace earfield {

namespace {

/// Runs a command to its end, and returns the most memory that it held, in MB.
double run(const std::string& command) {
  // The kernel's own figure for a child would start from this process's size.
  const auto note = scratch_folder() / "kilobytes";
  if (std::system(fmt::format("cd '{}' && /usr/bin/time -f %M -o kilobytes {}",
                              scratch_folder().string(), command)
                      .c_str()) != 0)
    fail("this failed: {}; tools/bench installs what the benchmarks need", command);
  return parse_number(trimmed(File(note).text(1))).value_or(0) / 1024;
}

std::string noise_file(int channels, double seconds) {
  std::string name = fmt::format("noise-{}-{}.wav", channels, seconds);
  if (exists(scratch_folder() / name)) return name;
  RowBuffer block(channels, 480);
  SoundWriter writer(scratch_folder() / name, {48000, channels});
  for (int done = 0; done < seconds * 100; ++done) {
    add_noise({block.rows().begin(), block.rows().end()}, 0.0005, done);
    writer.write(block.rows(), 0, block.width());
  }
  writer.close();
  return name;
}

std::string render_command(const std::string& graph, int channels, double seconds) {
  const auto program = std::filesystem::read_symlink("/proc/self/exe").replace_filename("earfield");
  return fmt::format("'{}' render {} -i {} -o ours.wav --threads 1", program.string(), graph,
                     noise_file(channels, seconds));
}

Workload rendering_file(const std::string& graph, int channels, double seconds) {
  return [=] { return [command = render_command(graph, channels, seconds)] { run(command); }; };
}

Workload sofalizer_for(double seconds) {
  return [=] {
    return
        [command = fmt::format("ffmpeg -v error -y -filter_threads 1 -channel_layout octagonal -i "
                               "{} -af sofalizer=sofa={}:type=freq -c:a pcm_f32le peer.wav",
                               noise_file(8, seconds), default_sofa().string())] { run(command); };
  };
}

/// The setting for a head that turns at 90 degrees a second.
std::string turning_head() {
  std::string log = "time,yaw\n";
  for (int second = 0; second <= 120; ++second)
    log += fmt::format("{},{}\n", second, second % 4 * 90);
  write_text(scratch_folder() / "turning.csv", log);
  return " --pose turning.csv";
}

/// Each graph, over sofalizer on eight channels of the same length.
void register_against_sofalizer() {
  constexpr double kSeconds = 60;
  for (const auto& [name, graph, channels] :
       {std::tuple{"array-binaural", "array-binaural", 6},
        {"stage", "array-binaural --set window=5.3ms", 6},
        {"eigenmike", "array-binaural --set array=eigenmike-32", 32},
        {"magls-binaural", "magls-binaural", 6},
        {"virtual-mic", "virtual-mic", 2}}) {
    compare(
        fmt::format("process/over-sofalizer/{}", name),
        [words = std::string(graph), count = channels] {
          return rendering_file(words + (count > 2 ? turning_head() : ""), count, kSeconds)();
        },
        sofalizer_for(kSeconds));
  }
}

}  // namespace

void register_process_benchmarks() {
  register_against_sofalizer();
  compare("process/sofalizer-over-ours", sofalizer_for(120),
          rendering_file("binaural --set '" + directions_of(8) + "'", 8, 120));
  for (const auto& [graph, channels] : {std::pair{"binaural", 2},
                                        {"regions-binaural", 6},
                                        {"array-binaural", 6},
                                        {"magls-binaural", 6},
                                        {"shotgun-binaural", 20},
                                        {"virtual-mic", 2},
                                        {"xtc", 2},
                                        {"array-speakers", 6}})
    against_clock(fmt::format("process/starts-in-300ms/{}", graph), 0.3,
                  rendering_file(graph, channels, 0.01));
  for (const std::string graph : {"regions-binaural", "array-binaural"}) {
    compare("process/ten-times-the-length/time/" + graph, rendering_file(graph, 6, 300),
            rendering_file(graph, 6, 30));
    register_ratio("process/ten-times-the-length/memory/" + graph, [=] {
      return [=] { return run(render_command(graph, 6, 300)) / run(render_command(graph, 6, 30)); };
    });
    register_ratio("process/memory-over-100MB/" + graph,
                   [=] { return [=] { return run(render_command(graph, 6, 30)) / 100; }; });
  }
}

}  // namespace earfield
