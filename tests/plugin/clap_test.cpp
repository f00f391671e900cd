// The built CLAP file in the least of hosts, since Debian has none that runs headless.

#include <clocale>
#include <thread>

#include <clap/entry.h>
#include <clap/ext/latency.h>
#include <clap/ext/params.h>
#include <clap/ext/state.h>
#include <clap/plugin-factory.h>
#include <dlfcn.h>

#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graphs.h"
#include "tests/support/realtime_watch.h"
#include "tests/support/signals.h"

namespace earfield::test::clap_test {
namespace {

constexpr int kBlock = 300;
constexpr std::uint64_t kStreamBytes = 17;

/// The extension "clap.render", which DPF's headers lack.
struct RenderExtension {
  bool (*has_hard_realtime_requirement)(const clap_plugin_t*);
  bool (*set)(const clap_plugin_t*, std::int32_t mode);
};

const clap_plugin_factory_t& factory_for(int inputs) {
  const std::string file = fmt::format("{}/earfield-{}.clap", EARFIELD_CLAP_FOLDER, inputs);
  const auto* entry =
      static_cast<const clap_plugin_entry_t*>(dlsym(dlopen(file.c_str(), RTLD_NOW), "clap_entry"));
  REQUIRE(entry != nullptr);
  entry->init(file.c_str());
  return *static_cast<const clap_plugin_factory_t*>(entry->get_factory(CLAP_PLUGIN_FACTORY_ID));
}

class ClapHost {
 public:
  explicit ClapHost(int inputs) {
    const clap_plugin_factory_t& factory = factory_for(inputs);
    plugin_ =
        factory.create_plugin(&factory, &host_, factory.get_plugin_descriptor(&factory, 0)->id);
    REQUIRE(plugin_->init(plugin_));
    plugin_->activate(plugin_, 48000, 1, kBlock);
  }
  ~ClapHost() {
    plugin_->deactivate(plugin_);
    plugin_->destroy(plugin_);
  }
  ClapHost(const ClapHost&) = delete;
  ClapHost& operator=(const ClapHost&) = delete;

  int latency() const {
    return static_cast<int>(extension<clap_plugin_latency_t>(CLAP_EXT_LATENCY).get(plugin_));
  }
  void start_bounce() const { extension<RenderExtension>("clap.render").set(plugin_, 1); }
  void reset() const { plugin_->reset(plugin_); }

  /// Streams may take and give less than is asked, and these do.
  std::string save() const {
    std::string state;
    const clap_ostream_t stream{
        &state, [](const clap_ostream_t* own, const void* bytes, std::uint64_t size) {
          size = std::min(size, kStreamBytes);
          static_cast<std::string*>(own->ctx)->append(static_cast<const char*>(bytes), size);
          return static_cast<std::int64_t>(size);
        }};
    extension<clap_plugin_state_t>(CLAP_EXT_STATE).save(plugin_, &stream);
    return state;
  }

  void restore(std::string state) const {
    const clap_istream_t stream{
        &state, [](const clap_istream_t* own, void* bytes, std::uint64_t size) {
          auto& rest = *static_cast<std::string*>(own->ctx);
          const std::size_t count =
              rest.copy(static_cast<char*>(bytes), std::min(size, kStreamBytes));
          rest.erase(0, count);
          return static_cast<std::int64_t>(count);
        }};
    extension<clap_plugin_state_t>(CLAP_EXT_STATE).load(plugin_, &stream);
  }

  /// The head starts at `yaw`, and turns by `step` in each block.
  RowBuffer play(RowBuffer input, double yaw, double step = 0) {
    RowBuffer output(2, input.width());
    clap_event_param_value_t event{.header = {.size = sizeof event, .type = CLAP_EVENT_PARAM_VALUE},
                                   .value = yaw};
    const clap_input_events_t events{&event, [](const clap_input_events_t* /*list*/) { return 1U; },
                                     [](const clap_input_events_t* list, std::uint32_t /*index*/) {
                                       return static_cast<const clap_event_header_t*>(list->ctx);
                                     }};
    const clap_output_events_t ignored{
        nullptr, [](const clap_output_events_t* /*list*/, const clap_event_header_t* /*event*/) {
          return true;
        }};
    std::vector<float*> rows(input.count() + 2);
    const clap_audio_buffer_t in{.data32 = &rows[2],
                                 .channel_count = static_cast<std::uint32_t>(input.count())};
    clap_audio_buffer_t out{.data32 = rows.data(), .channel_count = 2};
    const clap_process_t block{-1, kBlock, nullptr, &in, &out, 1, 1, &events, &ignored};
    for (int done = 0; done + kBlock <= input.width(); done += kBlock, event.value += step) {
      for (int c = 0; c < std::ssize(rows); ++c)
        rows[c] = (c < 2 ? output[c] : input[c - 2]) + done;
      std::jthread([&] {
        const RealtimeWatch watch(offences);
        plugin_->process(plugin_, &block);
      }).join();
    }
    return output;
  }

  Offences offences;

 private:
  template <class Extension>
  const Extension& extension(const char* id) const {
    const void* found = plugin_->get_extension(plugin_, id);
    REQUIRE(found != nullptr);
    return *static_cast<const Extension*>(found);
  }

  static const void* host_extension(const clap_host_t* /*host*/, const char* /*id*/) {
    return nullptr;
  }
  static void ignore(const clap_host_t* /*host*/) {}

  clap_host_t host_{CLAP_VERSION, nullptr,        "tests", "",     "",
                    "1",          host_extension, ignore,  ignore, ignore};
  const clap_plugin_t* plugin_;
};

TEST_CASE("CLAP: it is the render, later by its latency, and neither allocates nor locks") {
  const RowBuffer input = noise(2, 40 * kBlock);
  ClapHost host(2);
  const RowBuffer played = host.play(input, 60);
  const int frames = input.width() - host.latency();
  CHECK(error(stretch_of(played.rows(), host.latency(), frames),
              first_frames(run(stock_graph("binaural"), input, 48000, still({60})).rows(),
                           frames)) < -100);
  CHECK(host.offences.allocations == 0);
  CHECK(host.offences.locks == 0);
}

TEST_CASE("CLAP: its state comes back, and a bounce with a turning head repeats exactly") {
  const RowBuffer input = noise(16, 20 * kBlock);
  ClapHost first(16);
  std::string state = first.save();
  const std::string array = R"("array=ambix")";
  state.replace(state.find(array), array.size(), R"("array=uma-16")");
  first.restore(state);
  first.start_bounce();
  const RowBuffer bounce = first.play(input, 0, 3);
  CHECK(level(bounce.row(0)) > -50);
  first.reset();
  CHECK(first.play(input, 0, 3) == bounce);

  ClapHost second(16);
  CHECK(error(second.play(input, 0, 3), bounce) > -10);
  second.restore(first.save());
  second.start_bounce();
  CHECK(second.play(input, 0, 3) == bounce);
}

TEST_CASE("CLAP: saved controls come back where the decimal mark is a comma") {
  const Scratch scratch;
  REQUIRE(scratch.shell("localedef -i de_DE -f ISO-8859-1 ./de_DE").status == 0);
  ClapHost first(2);
  first.play(noise(2, kBlock), 30.5);
  setenv("LOCPATH", scratch.folder().c_str(), 1);
  REQUIRE(std::setlocale(LC_NUMERIC, "de_DE") != nullptr);
  const ClapHost second(2);
  second.restore(first.save());
  CHECK(second.save() == Has{"30.5"});
  std::setlocale(LC_NUMERIC, "C");
  unsetenv("LOCPATH");
}

}  // namespace
}  // namespace earfield::test::clap_test
