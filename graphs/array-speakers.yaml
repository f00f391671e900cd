earfield: 1
about: Any array to two loudspeakers, for a tracked head.
params:
  array: circle-6
  calibrate: true # matches the gains, and mends or leaves out faulty microphones
  gains:          # fixed corrections, from inspect --save-gains
  wearer:         # the pose log of someone who wore it while recording
  window: 21.3ms
  dereverberate: false # for speech
  below: 0.4      # for a flat array: 0 on a table, 1 on a ceiling
  focus:          # [azimuth, elevation] in the world, to lower everything else
  follow:         # nose or talker, for a focus that moves
  width: 60deg    # of the focus
  depth: 20dB
  ambience: 0dB   # against the direct sound
  speakers:       # [[x, y, z], [x, y, z]]; unset, 0.6 m away at 30 and -30 degrees
  seat:           # where the head is when the pose has no position
  room:           # the listener's room, [x, y, z]; unset, a free field
  reflection: 0.5
  order: 1
  head_error: 0cm
  wall_error: 0cm
  method: least-squares
  plant:
  hrtf:           # a SOFA file; unset, the MIT KEMAR
  equalise:       # diffuse-field, with bass; unset, only if no hrtf is named
  gain: 0dB
nodes:
  mics:     {type: input, array: $array, wearer: $wearer}
  ears:     {graph: array-binaural, in: mics, calibrate: $calibrate, gains: $gains,
             window: $window, dereverberate: $dereverberate, below: $below, focus: $focus,
             follow: $follow, width: $width, depth: $depth, ambience: $ambience,
             hrtf: $hrtf, equalise: $equalise}
  speakers: {graph: xtc, in: ears, speakers: $speakers, seat: $seat, room: $room,
             reflection: $reflection, order: $order, head_error: $head_error,
             wall_error: $wall_error, method: $method, plant: $plant,
             hrtf: $hrtf, equalise: $equalise, gain: $gain}
  out:      {type: output, in: speakers}
