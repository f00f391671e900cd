earfield: 1
about: Any array to head-tracked ears, by the truest method here.
params:
  array: circle-6
  calibrate: true # matches the gains, and mends or leaves out faulty microphones
  gains:          # fixed corrections, from inspect --save-gains
  worn: false     # true if the listener wears the array
  wearer:         # the pose log of someone who wore it while recording
  window: 21.3ms  # 5.3ms for the stage
  dereverberate: false # for speech
  below: 0.4      # for a flat array: 0 on a table, 1 on a ceiling
  focus:          # [azimuth, elevation] in the world, to lower everything else
  follow:         # nose or talker, for a focus that moves
  width: 60deg    # of the focus
  depth: 20dB
  ambience: 0dB   # against the direct sound
  distance:       # of the sources, to follow the head's position too
  positions:      # or [[x, y, z], ...], in the axes of the array's file
  hrtf:           # a SOFA file; unset, the MIT KEMAR
  equalise:       # diffuse-field, with bass; unset, only if no hrtf is named
  gain: 0dB
nodes:
  mics:    {type: input, array: $array, worn: $worn, wearer: $wearer}
  spectra: {type: stft, in: mics, window: $window}
  checked: {type: calibrate, in: spectra, balance: $calibrate, mend: $calibrate, gains: $gains}
  dry:     {type: wpe, in: checked, active: $dereverberate}
  map:     {type: direction-map, in: dry}
  tracks:  {type: track-talkers, in: map, learning: online, alarm: false}
  nose:    {type: nose, in: map}
  focus:   {type: focus, in: {map: map, targets: [tracks, nose]}, direction: $focus,
            follow: $follow, width: $width, depth: $depth}
  balance: {type: ambience, in: map, ambience: $ambience}
  head:    {type: field-ears, in: {signal: dry, map: map, weights: [focus, balance]},
            below: $below, distance: $distance, positions: $positions, hrtf: $hrtf,
            equalise: $equalise}
  matched: {type: match-covariance, in: {signal: head, missing: head.missing}}
  onsets:  {type: limit-pre-echo, in: {signal: matched, reference: dry}}
  ears:    {type: istft, in: onsets}
  trim:    {type: gain, in: ears, gain: $gain}
  out:     {type: output, in: trim}
