earfield: 1
about: Any array to one channel for each angular region, separated by the direction map.
params:
  array: circle-6
  calibrate: true # matches the gains, and mends or leaves out faulty microphones
  gains:          # fixed corrections, from inspect --save-gains
  regions: 6      # a number, or [[azimuth, elevation], ...]
  layout: circle  # or sphere
  rotation: 0deg
  window: 21.3ms
  dereverberate: false # for speech
  below: 0.4      # for a flat array: 0 on a table, 1 on a ceiling
nodes:
  mics:    {type: input, array: $array}
  spectra: {type: stft, in: mics, window: $window}
  checked: {type: calibrate, in: spectra, balance: $calibrate, mend: $calibrate, gains: $gains}
  dry:     {type: wpe, in: checked, active: $dereverberate}
  map:     {type: direction-map, in: dry}
  apart:   {type: field-regions, in: {signal: dry, map: map}, regions: $regions,
            layout: $layout, rotation: $rotation, below: $below}
  regions: {type: istft, in: apart}
  out:     {type: output, in: regions}
