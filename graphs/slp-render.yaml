earfield: 1
about: What slp-encode or talkers wrote, heard from wherever the head is (Niwa et al. 2009).
params:
  places:         # their file; unset, the .yaml or .csv beside the input
  mute:           # a list of sources, from 1
  solo: 0
  seat:           # where the head is when the pose has no position; unset, as the file says
  hrtf:           # a SOFA file; unset, the MIT KEMAR
  equalise:       # diffuse-field, with bass; unset, only if no hrtf is named
  gain: 0dB
nodes:
  in:      {type: input}
  sources: {type: place, in: in, stored: true, file: $places, mute: $mute, solo: $solo}
  ears:    {type: hrtf, in: sources, seat: $seat, hrtf: $hrtf, equalise: $equalise}
  trim:    {type: gain, in: ears, gain: $gain}
  out:     {type: output, in: trim}
