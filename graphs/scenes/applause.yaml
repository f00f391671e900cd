earfield: 1
about: Twelve people clap round an array in a room.
duration: 3s
array: circle-6
position: [2.9, 2.2, 1.3]
room: {size: [6, 5, 3], reflection: 0.7, order: 4}
snr: 50dB
sources:
  p01: {signal: claps, level: -44dB, direction: [0, -5], distance: 1.3m}
  p02: {signal: claps, level: -44dB, direction: [37, 8], distance: 1.6m}
  p03: {signal: claps, level: -44dB, direction: [63, -4], distance: 1.9m}
  p04: {signal: claps, level: -44dB, direction: [100, 9], distance: 1.5m}
  p05: {signal: claps, level: -44dB, direction: [126, -3], distance: 1.8m}
  p06: {signal: claps, level: -44dB, direction: [152, 10], distance: 1.4m}
  p07: {signal: claps, level: -44dB, direction: [189, -2], distance: 1.7m}
  p08: {signal: claps, level: -44dB, direction: [215, 11], distance: 1.3m}
  p09: {signal: claps, level: -44dB, direction: [241, -1], distance: 1.6m}
  p10: {signal: claps, level: -44dB, direction: [278, 12], distance: 1.9m}
  p11: {signal: claps, level: -44dB, direction: [304, 0], distance: 1.5m}
  p12: {signal: claps, level: -44dB, direction: [330, 13], distance: 1.8m}
