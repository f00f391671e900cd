earfield: 1
about: Table III of Niwa et al. 2018. Separation by the number of regions, for beams alone and with the Wiener filter.
graph: regions-binaural
sources_at: regions
scenes:
  still: {scene: four-talkers, shuffle: 5deg}
  moving:
    scene: four-talkers
    shuffle: 5deg
    sources.one.direction:
    sources.one.path: [[0, 10, 0], [6, 70, 0]]
    sources.two.direction:
    sources.two.path: [[0, 100, 0], [6, 190, 0]]
    sources.three.direction:
    sources.three.path: [[0, 195, 0], [6, 255, 0]]
    sources.four.direction:
    sources.four.path: [[0, 280, 0], [6, 370, 0]]
grid: {regions: [2, 3, 4, 5, 6, 8, 12, 24]}
variants:
  beams:
    bypass: regions.masked
    published:
      still: {sir-improvement: [2.10, 3.22, 3.35, 3.11, 2.65, 2.69, 2.49, 2.31]}
      moving: {sir-improvement: [4.37, 4.49, 4.07, 4.17, 4.16, 4.34, 4.08, 3.95]}
  wiener:
    published:
      still: {sir-improvement: [4.87, 11.06, 13.28, 12.17, 6.26, 7.70, 4.48, 2.35]}
      moving: {sir-improvement: [8.00, 9.52, 9.19, 9.83, 8.88, 8.93, 5.02, 3.95]}
  ideal: {graph: ideal-binaural, input: dry}
metrics: [sir-improvement, ild-error, coherence-error]
seeds: 3
