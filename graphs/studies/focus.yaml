earfield: 1
about: One of four talkers in focus. What the depth gains, and what it distorts.
graph: array-ambix
scenes:
  free:
    scene: four-talkers
    rate: 16000
    sources.two.noise: true
    sources.three.noise: true
    sources.four.noise: true
  room:
    scene: four-talkers
    rate: 16000
    sources.two.noise: true
    sources.three.noise: true
    sources.four.noise: true
    room: {size: [6, 5, 3], reflection: 0.65, order: 8}
grid: {depth: [0, 6, 12, 20, 40]}
variants:
  focus: {set: {order: 0, focus: [10, 0]}}
metrics: [snr-improvement, sdr, sar, stoi]
