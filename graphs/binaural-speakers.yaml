earfield: 1
about: Sources placed in a room, heard through two loudspeakers by a tracked head (Song et al. 2011).
params:
  positions: [[1.3, 3.6, 1.2], [1.3, 0.6, 1.2]]   # of the sources, one for each channel
  speakers: [[1.82, 2.4, 1.2], [1.82, 1.8, 1.2]]
  seat: [1.3, 2.1, 1.2]
  room: [2.5, 5.6, 3]
  reflection: 0.5
  order: 1
  head_error: 0cm
  wall_error: 0cm
  hrtf:           # a SOFA file; unset, the MIT KEMAR
  equalise:       # diffuse-field, with bass; unset, only if no hrtf is named
  gain: 0dB
nodes:
  in:       {type: input}
  sources:  {type: place, in: in, positions: $positions}
  ears:     {type: hrtf, in: sources, seat: $seat, hrtf: $hrtf, equalise: $equalise}
  speakers: {graph: xtc, in: ears, speakers: $speakers, seat: $seat, room: $room,
             reflection: $reflection, order: $order, head_error: $head_error,
             wall_error: $wall_error, hrtf: $hrtf, equalise: $equalise, gain: $gain}
  out:      {type: output, in: speakers}
