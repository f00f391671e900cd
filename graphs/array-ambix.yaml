earfield: 1
about: Any array to Ambisonics (AmbiX), for a DAW or a 360-degree video.
params:
  array: circle-6
  order: 3
  window: 21.3ms
  below: 0.4      # for a flat array: 0 on a table, 1 on a ceiling
nodes:
  mics:    {type: input, array: $array}
  spectra: {type: stft, in: mics, window: $window}
  map:     {type: direction-map, in: spectra}
  encoded: {type: field-ambix, in: {signal: spectra, map: map}, order: $order, below: $below}
  ambix:   {type: istft, in: encoded}
  out:     {type: output, in: ambix}
