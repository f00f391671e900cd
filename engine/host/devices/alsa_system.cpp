// ALSA: the cards themselves, and any other PCM that its configuration names.

#include <cerrno>
#include <optional>
#include <thread>

#include <alsa/asoundlib.h>

#include "engine/host/devices/bridged_stream.h"
#include "engine/host/devices/sound_systems.h"

namespace earfield {
namespace {

/// A plug-in that takes any number of channels says that it has thousands.
constexpr unsigned kMostAlsaChannels = 256;

template <class T>
using AlsaOwned = std::unique_ptr<T, void (*)(T*)>;

template <class T>
AlsaOwned<T> alsa_make(int (*allocate)(T**), void (*release)(T*)) {
  T* made = nullptr;
  if (allocate(&made) < 0) throw std::bad_alloc();
  return {made, release};
}

// NOLINTNEXTLINE(modernize-avoid-variadic-functions): ALSA sets the type.
void say_nothing(const char* /*file*/, int /*line*/, const char* /*function*/, int /*error*/,
                 const char* /*format*/, ...) {}

/// An open PCM, and the settings that it still allows.
class Pcm {
 public:
  /// It neither mixes channels nor resamples, and so shows what the hardware behind it has.
  Pcm(const std::string& name, DeviceSide side) {
    // libasound prints its complaints about each PCM that is not there.
    snd_lib_error_set_handler(say_nothing);
    snd_pcm_t* opened = nullptr;
    status_ =
        snd_pcm_open(&opened, name.c_str(),
                     side == DeviceSide::input ? SND_PCM_STREAM_CAPTURE : SND_PCM_STREAM_PLAYBACK,
                     SND_PCM_NONBLOCK | SND_PCM_NO_AUTO_CHANNELS | SND_PCM_NO_AUTO_RESAMPLE);
    if (status_ < 0) return;
    pcm_.reset(opened);
    status_ = snd_pcm_hw_params_any(get(), settings());
  }

  /// Negative if it did not open.
  int status() const { return status_; }
  snd_pcm_t* get() const { return pcm_.get(); }
  snd_pcm_hw_params_t* settings() const { return settings_.get(); }

  bool offers(int rate) const {
    return snd_pcm_hw_params_test_rate(get(), settings(), rate, 0) == 0;
  }
  bool use_interleaved_floats() const {
    return status_ >= 0 &&
           snd_pcm_hw_params_set_access(get(), settings(), SND_PCM_ACCESS_RW_INTERLEAVED) == 0 &&
           snd_pcm_hw_params_set_format(get(), settings(), SND_PCM_FORMAT_FLOAT) == 0;
  }

 private:
  int status_;
  std::unique_ptr<snd_pcm_t, decltype(&snd_pcm_close)> pcm_{nullptr, snd_pcm_close};
  AlsaOwned<snd_pcm_hw_params_t> settings_ =
      alsa_make(snd_pcm_hw_params_malloc, snd_pcm_hw_params_free);
};

void add_pcm(const std::string& name, const std::string& id, std::vector<DeviceInfo>& devices) {
  if (id.empty() || std::ranges::count(devices, id, &DeviceInfo::id) > 0) return;
  for (const DeviceSide side : {DeviceSide::input, DeviceSide::output}) {
    const Pcm pcm(id, side);
    if (pcm.status() < 0 && pcm.status() != -EBUSY) continue;
    DeviceInfo& device = devices.emplace_back(DeviceInfo{
        .side = side, .name = name, .id = id, .rate = 48000, .is_default = id == "default"});
    if (pcm.status() < 0) continue;
    unsigned channels = 0;
    snd_pcm_hw_params_get_channels_max(pcm.settings(), &channels);
    device.channels = static_cast<int>(std::min(channels, kMostAlsaChannels));
    std::ranges::copy_if(kCommonRates, std::back_inserter(device.rates),
                         [&](int rate) { return pcm.offers(rate); });
    auto rate = static_cast<unsigned>(device.rate);
    snd_pcm_hw_params_set_rate_near(pcm.get(), pcm.settings(), &rate, nullptr);
    device.rate = static_cast<int>(rate);
  }
}

/// "hw:USB Audio,0". The id goes by the card's name too, since its number changes as cards come and
/// go.
void add_cards(std::vector<DeviceInfo>& devices) {
  const auto info = alsa_make(snd_ctl_card_info_malloc, snd_ctl_card_info_free);
  for (int card = -1; snd_card_next(&card) == 0 && card >= 0;) {
    snd_ctl_t* opened = nullptr;
    if (snd_ctl_open(&opened, fmt::format("hw:{}", card).c_str(), SND_CTL_NONBLOCK) < 0) continue;
    const std::unique_ptr<snd_ctl_t, decltype(&snd_ctl_close)> control(opened, snd_ctl_close);
    if (snd_ctl_card_info(opened, info.get()) < 0) continue;
    for (int device = -1; snd_ctl_pcm_next_device(opened, &device) == 0 && device >= 0;) {
      add_pcm(fmt::format("hw:{},{}", snd_ctl_card_info_get_name(info.get()), device),
              fmt::format("hw:CARD={},DEV={}", snd_ctl_card_info_get_id(info.get()), device),
              devices);
    }
  }
}

/// Those of `aplay -L`, less the dozen that it has for each card.
Names configured_pcms() {
  Names names;
  void** hints = nullptr;
  if (snd_device_name_hint(-1, "pcm", &hints) < 0) return names;
  for (void** hint = hints; *hint != nullptr; ++hint) {
    const std::unique_ptr<char, decltype(&std::free)> name(snd_device_name_get_hint(*hint, "NAME"),
                                                           std::free);
    if (name && std::string_view(name.get()).find("CARD=") == std::string_view::npos)
      names.emplace_back(name.get());
  }
  snd_device_name_free_hint(hints);
  return names;
}

std::vector<DeviceInfo> alsa_devices(const Names& sought, bool only) {
  std::vector<DeviceInfo> devices;
  const auto add = [&](const Names& names) {
    for (const std::string& name : names) add_pcm(name, name, devices);
  };
  // To list a PCM is to open it, which may keep another program from it, or wait on a server.
  add(sought);
  const auto is_found = [&](const std::string& name) {
    return std::ranges::count(devices, name, &DeviceInfo::id) > 0;
  };
  if (only || (!sought.empty() && std::ranges::all_of(sought, is_found))) return devices;
  add({"default"});
  add_cards(devices);
  add(configured_pcms());
  return devices;
}

class AlsaEndpoint final : public Endpoint {
 public:
  AlsaEndpoint(const Wiring& wiring, int rate, int period)
      : input_(wiring.device.side == DeviceSide::input), title_(wiring.device.title()) {
    const DeviceInfo& device = wiring.device;
    // `plug` converts to what the hardware takes, such as S24_3LE.
    if (!pcm_.emplace(device.id, device.side).use_interleaved_floats() && pcm_->status() >= 0) {
      require(pcm_.emplace("plug:{SLAVE='" + device.id + "'}", device.side).status());
      require(pcm_->use_interleaved_floats() ? 0 : -EINVAL);
    }
    require(pcm_->status());
    set_hardware(wiring, rate, period);
    set_software();
  }

  int wait() noexcept override {
    for (bool waited = false;; waited = true) {
      // An input starts when it is first read, and again after an overrun.
      if (input_ && snd_pcm_state(pcm()) == SND_PCM_STATE_PREPARED &&
          !succeeds(snd_pcm_start(pcm())))
        return 0;
      const snd_pcm_sframes_t ready = snd_pcm_avail(pcm());
      if (ready >= format().period) return static_cast<int>(ready);
      // Some plug-ins wake their caller with nothing to give, which must not make it spin.
      if (waited) std::this_thread::sleep_for(std::chrono::microseconds(200));
      if (!succeeds(ready) || waited || !succeeds(snd_pcm_wait(pcm(), kPatienceMs))) return 0;
    }
  }

  void transfer(float* frames, int count) noexcept override {
    for (int tries = 0; count > 0 && tries < 8; ++tries) {
      const snd_pcm_sframes_t moved =
          input_ ? snd_pcm_readi(pcm(), frames, count) : snd_pcm_writei(pcm(), frames, count);
      if (!succeeds(moved == -EAGAIN ? snd_pcm_wait(pcm(), kPatienceMs) : moved)) break;
      frames += std::max<snd_pcm_sframes_t>(moved, 0) * format().channels;
      count -= static_cast<int>(std::max<snd_pcm_sframes_t>(moved, 0));
    }
    if (count == 0) return;
    note_xrun();
    if (input_) std::fill_n(frames, count * format().channels, 0.0F);
  }

  double latency() noexcept override {
    snd_pcm_sframes_t frames = 0;
    return snd_pcm_delay(pcm(), &frames) < 0 ? 0 : static_cast<double>(frames) / format().rate;
  }

 private:
  /// An output's are all latency. An input's are only room to be late in.
  static constexpr int kOutputPeriods = 3;
  static constexpr int kInputPeriods = 16;

  snd_pcm_t* pcm() const { return pcm_->get(); }

  void require(int status) const {
    if (status >= 0) return;
    const std::string message =
        fmt::format("cannot open {}: {}", title_, lower_case(snd_strerror(status)));
    if (status == -EINVAL) throw UserError(message);
    throw DeviceAbsent(message);
  }

  void set_hardware(const Wiring& wiring, int wanted_rate, int wanted_period) {
    snd_pcm_hw_params_t* settings = pcm_->settings();
    auto channels = static_cast<unsigned>(wiring.reach());
    if (snd_pcm_hw_params_set_channels_min(pcm(), settings, &channels) < 0)
      fail("{} has fewer than {}; see 'earfield devices'", title_,
           counted(wiring.reach(), "channel"));
    require(snd_pcm_hw_params_set_channels_first(pcm(), settings, &channels));
    auto rate = static_cast<unsigned>(input_ && !pcm_->offers(wanted_rate) ? wiring.device.rate
                                                                           : wanted_rate);
    require(snd_pcm_hw_params_set_rate_near(pcm(), settings, &rate, nullptr));
    if (!input_ && static_cast<int>(rate) != wanted_rate)
      fail("{} runs at {} Hz, not {}", title_, rate, wanted_rate);
    snd_pcm_uframes_t period = period_at(static_cast<int>(rate), wanted_rate, wanted_period);
    require(snd_pcm_hw_params_set_period_size_near(pcm(), settings, &period, nullptr));
    buffer_ = period * (input_ ? kInputPeriods : kOutputPeriods);
    require(snd_pcm_hw_params_set_buffer_size_near(pcm(), settings, &buffer_));
    require(snd_pcm_hw_params(pcm(), settings));
    set_format({static_cast<int>(channels), static_cast<int>(rate), static_cast<int>(period)});
  }

  /// An output starts once it is full, and so has the same latency after each underrun.
  void set_software() {
    const auto settings = alsa_make(snd_pcm_sw_params_malloc, snd_pcm_sw_params_free);
    const snd_pcm_uframes_t period = format().period;
    require(snd_pcm_sw_params_current(pcm(), settings.get()));
    require(snd_pcm_sw_params_set_avail_min(pcm(), settings.get(), period));
    require(snd_pcm_sw_params_set_start_threshold(pcm(), settings.get(),
                                                  input_ ? 1 : buffer_ / period * period));
    require(snd_pcm_sw_params(pcm(), settings.get()));
  }

  /// False after an xrun, which it mends, and after an error.
  bool succeeds(snd_pcm_sframes_t status) noexcept {
    if (status >= 0 || status == -EINTR) return true;
    if (status == -EPIPE || status == -ESTRPIPE) {
      note_xrun();
      status = snd_pcm_prepare(pcm());
    }
    if (status < 0)
      note_error(status == -ENODEV ? "it is unplugged" : "it reports an input/output error");
    return false;
  }

  bool input_;
  std::string title_;
  std::optional<Pcm> pcm_;
  snd_pcm_uframes_t buffer_ = 0;
};

std::unique_ptr<Endpoint> open_alsa(const Wiring& wiring, int rate, int period) {
  return std::make_unique<AlsaEndpoint>(wiring, rate, period);
}

}  // namespace

SoundSystem alsa_system() {
  return {"alsa", alsa_devices, [](StreamRequest& request, StreamLink& link) {
            return open_bridged(request, link, open_alsa);
          }};
}

}  // namespace earfield
