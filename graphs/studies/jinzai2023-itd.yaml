earfield: 1
about: The time differences of two talkers at once, from a pair 2.83 cm apart (Jinzai et al. 2023).
graph: virtual-mic
scenes:
  paper: {scene: phone-pair, rate: 8000}
  phone: phone-pair
  room:
    scene: phone-pair
    rate: 8000
    position: [2.9, 2.2, 1.3]
    room: {size: [6, 5, 3], reflection: 0.6, order: 6}
    sources.left.distance: 1.5m
    sources.right.distance: 1.5m
grid: {alpha: [1, 8]}
variants:
  paper:
    set: {centred: false, window: 128ms, wide.aliasing: wrap}
    published:
      paper: {"itd:left": [null, 580], "itd:right": [null, -520]}
      room: {"itd:left": [null, 580], "itd:right": [null, -520]}
  shadowed: {set: {shadow: 1}}
metrics: [itd, iacc, itd-error, ild-error]
