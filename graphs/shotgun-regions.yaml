earfield: 1
about: Directional microphones to one channel for the region of each (Niwa et al. 2016).
params:
  array: icosahedron-20
  calibrate: true # matches the gains, and mends or leaves out faulty microphones
  gains:          # fixed corrections, from inspect --save-gains
  window: 5.3ms
  floor: -15dB
  denoise: true   # subtracts steady noise
  suppress: true  # keeps a sound out of the regions beside its own
nodes:
  mics:    {type: input, array: $array}
  spectra: {type: stft, in: mics, window: $window}
  checked: {type: calibrate, in: spectra, balance: $calibrate, mend: $calibrate, gains: $gains}
  beams:   {type: microphone-beams, in: checked}
  power:   {type: psd-inversion, in: beams, regularisation: -30dB}
  clean:   {type: subtract-noise, in: power, active: $denoise}
  sparse:  {type: suppress-adjacent, in: clean, active: $suppress}
  masked:  {type: wiener, in: {signal: beams, psd: sparse}, floor: $floor}
  regions: {type: istft, in: masked}
  out:     {type: output, in: regions}
