earfield: 1
about: Any array to Ambisonics (AmbiX), for a DAW or a 360-degree video.
params:
  array: circle-6
  calibrate: true # matches the gains, and mends or leaves out faulty microphones
  gains:          # fixed corrections, from inspect --save-gains
  order: 3
  window: 21.3ms
  below: 0.4      # for a flat array: 0 on a table, 1 on a ceiling
nodes:
  mics:    {type: input, array: $array}
  spectra: {type: stft, in: mics, window: $window}
  checked: {type: calibrate, in: spectra, balance: $calibrate, mend: $calibrate, gains: $gains}
  map:     {type: direction-map, in: checked}
  encoded: {type: field-ambix, in: {signal: checked, map: map}, order: $order, below: $below}
  onsets:  {type: limit-pre-echo, in: {signal: encoded, reference: checked}}
  ambix:   {type: istft, in: onsets}
  out:     {type: output, in: ambix}
