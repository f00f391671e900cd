earfield: 1
about: A head that has left the array, 1.5 m from four talkers, against the true ears there.
graph: array-binaural
scenes:
  free: {scene: four-talkers, duration: 4s}
  room: {scene: four-talkers, duration: 4s, room: {size: [6, 5, 3], reflection: 0.65, order: 4}}
grid:
  scene.head:     # [time, yaw, pitch, roll, x, y, z]: 0.25, 0.5 and 1 m from the array
    - [[0, 30, 0, 0, 3.1, 2.35, 1.3]]
    - [[0, 30, 0, 0, 3.3, 2.5, 1.3]]
    - [[0, 30, 0, 0, 3.7, 2.8, 1.3]]
variants:
  ignored: {}
  guessed 2 m: {set: {distance: 2m}}
  true distance: {set: {distance: 1.5m}}
  positions:
    set: {positions: [[4.38, 2.46, 1.3], [2.64, 3.68, 1.3], [1.45, 1.81, 1.3], [3.16, 0.72, 1.3]]}
metrics: [ild-error, itd-error, coherence-error, spectrum-error]
