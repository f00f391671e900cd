earfield: 1
about: An array to one channel for each angular region (Niwa et al. 2018).
params:
  array: circle-6
  calibrate: true # matches the gains, and mends or leaves out faulty microphones
  gains:          # fixed corrections, from inspect --save-gains
  regions: 6      # a number, or [[azimuth, elevation], ...]
  layout: circle  # or sphere
  rotation: 0deg
  method: mvdr    # or delay-and-sum
  window: 21.3ms
  floor: -15dB
  denoise: false  # subtracts steady noise
  suppress: false # keeps a sound out of the regions beside its own
nodes:
  mics:    {type: input, array: $array}
  spectra: {type: stft, in: mics, window: $window}
  checked: {type: calibrate, in: spectra, balance: $calibrate, mend: $calibrate, gains: $gains}
  beams:   {type: beamformer, in: checked, method: $method,
            regions: $regions, layout: $layout, rotation: $rotation}
  power:   {type: psd-inversion, in: beams}
  clean:   {type: subtract-noise, in: power, active: $denoise}
  sparse:  {type: suppress-adjacent, in: clean, active: $suppress}
  masked:  {type: wiener, in: {signal: beams, psd: sparse}, floor: $floor}
  regions: {type: istft, in: masked}
  out:     {type: output, in: regions}
