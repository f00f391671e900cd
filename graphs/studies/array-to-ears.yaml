earfield: 1
about: Every way from an array to the ears, on four arrays, in a free field and in rooms, with the head turned.
scenes:
  free: {scene: four-talkers, duration: 4s, shuffle: 20deg, head: [[0, 40]]}
  room:
    scene: four-talkers
    duration: 4s
    shuffle: 20deg
    head: [[0, -75]]
    room: {size: [6, 5, 3], reflection: 0.7, order: 4}
  hall:
    scene: four-talkers
    duration: 4s
    shuffle: 20deg
    head: [[0, 130, 25, -20]]
    position: [5, 4, 1.5]
    room: {size: [12, 9, 5], reflection: 0.8, order: 5}
    sources.one.direction: [10, 40]
    sources.three.direction: [195, -20]
  mismatch: {scene: four-talkers, duration: 4s, shuffle: 20deg, errors: {gain: 1dB, position: 1mm}}
  diffuse: {scene: diffuse, duration: 2s}
  clicks: {scene: clicks, shuffle: 20deg, head: [[0, 40]]}
  applause: {scene: applause, shuffle: 20deg, head: [[0, 40]]}
  notes: {scene: held-notes, shuffle: 20deg, head: [[0, 40]]}
grid: {scene.array: [circle-6, respeaker-usb-4, tetrahedron, eigenmike-32]}
variants:
  parametric: {graph: array-binaural}
  stage: {graph: array-binaural, set: {window: 5.3ms}}
  magls: {graph: magls-binaural}
  flat magls: {graph: magls-binaural, set: {field: horizontal}}
  regions: {graph: regions-binaural}
metrics: [ild-error, coherence-error, spectrum-error, modulation, pre-echo, sidebands, colouration]
seeds: 2
