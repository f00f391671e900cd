earfield: 1
about: Any microphones to the same, with the late reverberation of speech removed (WPE).
params:
  array:          # needed only if an array graph is to follow
  window: 42.7ms
  memory: 8s      # shorter for talkers who move
  learning: auto  # or online, as on a live rig
nodes:
  mics:    {type: input, array: $array}
  spectra: {type: stft, in: mics, window: $window, overlap: 4}
  dry:     {type: wpe, in: spectra, memory: $memory, learning: $learning}
  sounds:  {type: istft, in: dry}
  out:     {type: output, in: sounds}
