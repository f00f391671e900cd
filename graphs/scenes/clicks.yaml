earfield: 1
about: Four clicks in turn round an array in a room, for pre-echo.
duration: 2s
array: circle-6
position: [2.9, 2.2, 1.3]
room: {size: [6, 5, 3], reflection: 0.7, order: 4}
snr: 70dB
sources:
  one:   {signal: click, level: -6dB, start: 0.203s, direction: 10, distance: 1.5m}
  two:   {signal: click, level: -6dB, start: 0.656s, direction: [100, 20], distance: 1.5m}
  three: {signal: click, level: -6dB, start: 1.109s, direction: 195, distance: 1.5m}
  four:  {signal: click, level: -6dB, start: 1.561s, direction: [280, -15], distance: 1.5m}
