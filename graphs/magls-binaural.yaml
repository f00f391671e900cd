earfield: 1
about: Any array to head-tracked ears, by filters that do not depend on the sound.
params:
  array: circle-6
  calibrate: true   # matches the gains, and mends or leaves out faulty microphones
  gains:            # fixed corrections, from inspect --save-gains
  worn: false       # true if the listener wears the array
  wearer:           # the pose log of someone who wore it while recording
  field: spherical  # or horizontal
  window: 21.3ms
  hrtf:             # a SOFA file; unset, the MIT KEMAR
  equalise:         # diffuse-field, with bass; unset, only if no hrtf is named
  gain: 0dB
nodes:
  mics:    {type: input, array: $array, worn: $worn, wearer: $wearer}
  spectra: {type: stft, in: mics, window: $window}
  checked: {type: calibrate, in: spectra, balance: $calibrate, mend: $calibrate, gains: $gains}
  head:    {type: magls, in: checked, field: $field, hrtf: $hrtf, equalise: $equalise}
  ears:    {type: istft, in: head}
  trim:    {type: gain, in: ears, gain: $gain}
  out:     {type: output, in: trim}
