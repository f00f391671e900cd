earfield: 1
about: Any array to Ambisonics (AmbiX), for a DAW or a 360-degree video.
params:
  array: circle-6
  calibrate: true # matches the gains, and mends or leaves out faulty microphones
  gains:          # fixed corrections, from inspect --save-gains
  order: 3
  window: 21.3ms
  dereverberate: false # for speech
  below: 0.4      # for a flat array: 0 on a table, 1 on a ceiling
  focus:          # [azimuth, elevation] in the world, to lower everything else
  follow:         # talker, for a focus that moves
  width: 60deg    # of the focus
  depth: 20dB
  ambience: 0dB   # against the direct sound
nodes:
  mics:    {type: input, array: $array}
  spectra: {type: stft, in: mics, window: $window}
  checked: {type: calibrate, in: spectra, balance: $calibrate, mend: $calibrate, gains: $gains}
  dry:     {type: wpe, in: checked, active: $dereverberate}
  map:     {type: direction-map, in: dry}
  tracks:  {type: track-talkers, in: map, learning: online, alarm: false}
  focus:   {type: focus, in: {map: map, targets: tracks}, direction: $focus, follow: $follow,
            width: $width, depth: $depth}
  balance: {type: ambience, in: map, ambience: $ambience}
  encoded: {type: field-ambix, in: {signal: dry, map: map, weights: [focus, balance]},
            order: $order, below: $below}
  onsets:  {type: limit-pre-echo, in: {signal: encoded, reference: dry}}
  ambix:   {type: istft, in: onsets}
  out:     {type: output, in: ambix}
