earfield: 1
about: Two independent noises, to be a canceller's input, and the room of Song et al. 2011.
rate: 16000
duration: 12s
array: pair
position: [1.3, 2.1, 1.2]
room: {size: [2.5, 5.6, 3], reflection: 0.5, order: 4}
sources:
  left:  {signal: white, direction: 90, distance: 1m}
  right: {signal: white, direction: -90, distance: 1m}
