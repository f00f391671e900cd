earfield: 1
about: As talkers, by an adaptive MVDR beam for each, in place of the Wiener filter.
params:
  array: circle-6
  calibrate: true # matches the gains, and mends or leaves out faulty microphones
  gains:          # fixed corrections, from inspect --save-gains
  sources:        # the most talkers; unset, they are counted in a file, and 4 live
  learning: auto  # or online, to track a file as a live rig would
  window: 21.3ms
  dereverberate: false # for speech
nodes:
  mics:    {type: input, array: $array}
  spectra: {type: stft, in: mics, window: $window}
  checked: {type: calibrate, in: spectra, balance: $calibrate, mend: $calibrate, gains: $gains}
  dry:     {type: wpe, in: checked, active: $dereverberate, learning: $learning}
  map:     {type: direction-map, in: dry}
  tracks:  {type: track-talkers, in: map, sources: $sources, learning: $learning, object: 1}
  apart:   {type: mvdr, in: {signal: dry, talkers: tracks}}
  talkers: {type: istft, in: apart}
  out:     {type: output, in: talkers, paths: true}
