earfield: 1
about: Three held notes at once round an array in a room, for sidebands.
duration: 3s
array: circle-6
position: [2.9, 2.2, 1.3]
room: {size: [6, 5, 3], reflection: 0.7, order: 4}
snr: 70dB
sources:
  low:    {signal: tone, frequency: 440, level: -32dB, direction: 10, distance: 1.5m}
  middle: {signal: tone, frequency: 1319, level: -32dB, direction: [100, 20], distance: 1.5m}
  high:   {signal: tone, frequency: 3520, level: -32dB, direction: 230, distance: 1.5m}
