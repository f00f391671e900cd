earfield: 1
about: Table I of Song et al. 2011, then the loudspeakers' distance, and errors in the walls and the head.
graph: xtc
input: dry
set: {room: [2.5, 5.6, 3], seat: [1.3, 2.1, 1.2]}
scenes:
  table: desk-probe
  distance: desk-probe
  errors: {scene: desk-probe, errors.head: 1cm}
variants:
  none:
    scenes: table
    set: {method: none}
    published: {table: {"channel-separation:left": 6.75, "channel-separation:right": 8.04}}
  conventional:
    scenes: table
    set: {order: 0}
    published: {table: {"channel-separation:left": 9.49, "channel-separation:right": 10.94}}
  first reflections:
    scenes: table
    published: {table: {"channel-separation:left": 11.91, "channel-separation:right": 13.39}}
  first reflections by LMS:
    scenes: table
    set: {method: lms}
    published: {table: {"channel-separation:left": 11.91, "channel-separation:right": 13.39}}
  all reflections:
    scenes: table
    set: {order: 4}
    published: {table: {"channel-separation:left": 13.24, "channel-separation:right": 13.75}}
  away:
    scenes: distance
    grid:
      order: [0, 1]
      speakers:
        0.3m: [[1.56, 2.25, 1.2], [1.56, 1.95, 1.2]]
        0.6m: [[1.82, 2.4, 1.2], [1.82, 1.8, 1.2]]
        0.9m: [[2.08, 2.55, 1.2], [2.08, 1.65, 1.2]]
  no room:
    scenes: errors
    set: {order: 0}
    grid: &walls {scene.errors.walls: [0cm, 2cm, 10cm]}
  trusting: {scenes: errors, set: {order: 3}, grid: *walls}
  careful: {scenes: errors, set: {order: 3, head_error: 1cm, wall_error: 2cm}, grid: *walls}
metrics: [channel-separation]
seeds: 8
