earfield: 1
about: Ear signals to two loudspeakers, with the crosstalk cancelled (Song et al. 2011).
params:
  speakers:       # [[x, y, z], [x, y, z]]; unset, 0.6 m away at 30 and -30 degrees
  seat:           # where the head is when the pose has no position
  room:           # its size, [x, y, z]; unset, a free field
  reflection: 0.5 # for all walls, or a list of six
  order: 1        # of the reflections; 0 for no room model
  head_error: 0cm
  wall_error: 0cm
  method: least-squares
  plant:          # measured responses, in place of the model
  hrtf:           # a SOFA file; unset, the MIT KEMAR
  equalise:       # diffuse-field, with bass; unset, only if no hrtf is named
  gain: 0dB
nodes:
  ears:   {type: input, channels: 2}
  cancel: {type: xtc, in: ears, speakers: $speakers, seat: $seat, room: $room,
           reflection: $reflection, order: $order, head_error: $head_error,
           wall_error: $wall_error, method: $method, plant: $plant,
           hrtf: $hrtf, equalise: $equalise}
  trim:   {type: gain, in: cancel, gain: $gain}
  out:    {type: output, in: trim}
