earfield: 1
about: Directional microphones to head-tracked ears, through angular regions (Niwa et al. 2016).
params:
  array: icosahedron-20
  calibrate: true # matches the gains, and mends or leaves out faulty microphones
  gains:          # fixed corrections, from inspect --save-gains
  worn: false     # true if the listener wears the array
  wearer:         # the pose log of someone who wore it while recording
  window: 5.3ms
  floor: -15dB    # 0dB gives the paper's baseline: each microphone convolved as it is
  denoise: true   # subtracts steady noise
  suppress: true  # keeps a sound out of the regions beside its own
  hrtf:           # a SOFA file; unset, the MIT KEMAR
  equalise:       # diffuse-field, with bass; unset, only if no hrtf is named
  gain: 0dB
nodes:
  mics:    {type: input, array: $array, worn: $worn, wearer: $wearer}
  regions: {graph: shotgun-regions, in: mics, calibrate: $calibrate, gains: $gains,
            window: $window, floor: $floor,
            denoise: $denoise, suppress: $suppress}
  ears:    {type: hrtf, in: regions, hrtf: $hrtf, equalise: $equalise}
  trim:    {type: gain, in: ears, gain: $gain}
  out:     {type: output, in: trim}
