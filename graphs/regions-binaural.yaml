earfield: 1
about: An array to head-tracked ears, through angular regions (Niwa et al. 2018).
params:
  array: circle-6
  calibrate: true # matches the gains, and mends or leaves out faulty microphones
  gains:          # fixed corrections, from inspect --save-gains
  worn: false     # true if the listener wears the array
  wearer:         # the pose log of someone who wore it while recording
  regions: 6      # a number, or [[azimuth, elevation], ...]
  layout: circle  # or sphere
  rotation: 0deg
  method: mvdr    # or delay-and-sum
  window: 21.3ms
  floor: -15dB
  denoise: false  # subtracts steady noise
  suppress: false # keeps a sound out of the regions beside its own
  hrtf:           # a SOFA file; unset, the MIT KEMAR
  equalise:       # diffuse-field, with bass; unset, only if no hrtf is named
  gain: 0dB
nodes:
  mics:    {type: input, array: $array, worn: $worn, wearer: $wearer}
  regions: {graph: regions, in: mics, calibrate: $calibrate, gains: $gains,
            regions: $regions, layout: $layout, rotation: $rotation,
            method: $method, window: $window, floor: $floor,
            denoise: $denoise, suppress: $suppress}
  ears:    {type: hrtf, in: regions, hrtf: $hrtf, equalise: $equalise}
  trim:    {type: gain, in: ears, gain: $gain}
  out:     {type: output, in: trim}
