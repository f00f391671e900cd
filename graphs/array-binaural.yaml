earfield: 1
about: Any array to head-tracked ears, by the truest method here.
params:
  array: circle-6
  window: 21.3ms  # 5.3ms for the stage
  below: 0.4      # for a flat array: 0 on a table, 1 on a ceiling
  hrtf:           # a SOFA file; unset, the MIT KEMAR
  gain: 0dB
nodes:
  mics:    {type: input, array: $array}
  spectra: {type: stft, in: mics, window: $window}
  map:     {type: direction-map, in: spectra}
  head:    {type: field-ears, in: {signal: spectra, map: map}, below: $below, hrtf: $hrtf}
  matched: {type: match-covariance, in: {signal: head, missing: head.missing}}
  ears:    {type: istft, in: matched}
  trim:    {type: gain, in: ears, gain: $gain}
  out:     {type: output, in: trim}
