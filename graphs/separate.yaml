earfield: 1
about: Any microphones to separate sources, each as the first microphone hears it.
params:
  sources:        # how many; unset, it is estimated
  method: ilrma   # or auxiva, fdica, paper
  array:          # with it, each output's place is written beside the sound
  window: 256ms   # longer in a reverberant room; shorter in a dry one, for a short file, or online
  learning: auto  # or online, for sources that move
nodes:
  mics:    {type: input, array: $array}
  spectra: {type: stft, in: mics, window: $window, overlap: 4}
  apart:   {type: separate, in: spectra, sources: $sources, method: $method, learning: $learning,
            projection: microphone}
  sounds:  {type: istft, in: apart}
  refined: {type: refine-separation, in: sounds, window: $window, method: $method,
            learning: $learning}
  out:     {type: output, in: refined, places: true}
