earfield: 1
about: Any array to head-tracked ears, by filters that do not depend on the sound.
params:
  array: circle-6
  field: spherical  # or horizontal
  window: 21.3ms
  hrtf:             # a SOFA file; unset, the MIT KEMAR
  gain: 0dB
nodes:
  mics:    {type: input, array: $array}
  spectra: {type: stft, in: mics, window: $window}
  head:    {type: magls, in: spectra, field: $field, hrtf: $hrtf}
  ears:    {type: istft, in: head}
  trim:    {type: gain, in: ears, gain: $gain}
  out:     {type: output, in: trim}
