earfield: 1
about: Four talkers apart, by the direction map and by adaptive beams, against Niwa et al. 2018.
scenes:
  free: {scene: four-talkers, duration: 10s, rate: 16000, shuffle: 10deg}
  room:
    scene: four-talkers
    duration: 10s
    rate: 16000
    shuffle: 10deg
    room: {size: [6, 5, 3], reflection: 0.65, order: 8}
  live room:
    scene: four-talkers
    duration: 10s
    rate: 16000
    shuffle: 10deg
    room: {size: [6, 5, 3], reflection: 0.82, order: 16}
  walking:
    scene: four-talkers
    duration: 10s
    rate: 16000
    shuffle: 10deg
    room: {size: [6, 5, 3], reflection: 0.65, order: 3}
    sources.one.direction:
    sources.one.path: [[0, 10, 0], [10, 110, 0]]
    sources.two.direction:
    sources.two.path: [[0, 100, 0], [10, 190, 0]]
    sources.three.direction:
    sources.three.path: [[0, 195, 0], [10, 305, 0]]
    sources.four.direction:
    sources.four.path: [[0, 280, 0], [10, 380, 0]]
variants:
  microphone: {graph: roundtrip}
  beamformer: {graph: regions, set: {regions: 4}, bypass: masked}
  wiener: {graph: regions, set: {regions: 4}}
  array-regions: {graph: array-regions, set: {regions: 4}}
  talkers: {graph: talkers, set: {sources: 4}}
  talkers online: {graph: talkers, set: {sources: 4, learning: online}}
  talkers + wpe: {graph: talkers, set: {sources: 4, dereverberate: true}}
  mvdr: {graph: talker-beams, set: {sources: 4}}
  mvdr + wpe: {graph: talker-beams, set: {sources: 4, dereverberate: true}}
metrics: [sir-improvement, sdr, sar, stoi, direction-error]
seeds: 3
