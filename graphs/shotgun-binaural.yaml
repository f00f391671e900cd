earfield: 1
about: Directional microphones to head-tracked ears, through angular regions (Niwa et al. 2016).
params:
  array: icosahedron-20
  window: 5.3ms
  floor: -15dB    # 0dB gives the paper's baseline: each microphone convolved as it is
  denoise: true   # subtracts steady noise
  suppress: true  # keeps a sound out of the regions beside its own
  hrtf:           # a SOFA file; unset, the MIT KEMAR
  gain: 0dB
nodes:
  mics:    {type: input, array: $array}
  regions: {graph: shotgun-regions, in: mics, window: $window, floor: $floor,
            denoise: $denoise, suppress: $suppress}
  ears:    {type: hrtf, in: regions, hrtf: $hrtf}
  trim:    {type: gain, in: ears, gain: $gain}
  out:     {type: output, in: trim}
