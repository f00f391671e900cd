earfield: 1
about: A steady diffuse field, of independent noises from all over the sphere.
duration: 4s
array: circle-6
sources:
  n01: {signal: pink, level: -40dB, direction: [0, 76]}
  n02: {signal: pink, level: -40dB, direction: [137, 65]}
  n03: {signal: pink, level: -40dB, direction: [-84, 58]}
  n04: {signal: pink, level: -40dB, direction: [52, 51]}
  n05: {signal: pink, level: -40dB, direction: [-169, 46]}
  n06: {signal: pink, level: -40dB, direction: [-32, 41]}
  n07: {signal: pink, level: -40dB, direction: [105, 36]}
  n08: {signal: pink, level: -40dB, direction: [-117, 32]}
  n09: {signal: pink, level: -40dB, direction: [20, 28]}
  n10: {signal: pink, level: -40dB, direction: [157, 24]}
  n11: {signal: pink, level: -40dB, direction: [-64, 20]}
  n12: {signal: pink, level: -40dB, direction: [72, 16]}
  n13: {signal: pink, level: -40dB, direction: [-149, 13]}
  n14: {signal: pink, level: -40dB, direction: [-12, 9]}
  n15: {signal: pink, level: -40dB, direction: [125, 5]}
  n16: {signal: pink, level: -40dB, direction: [-97, 2]}
  n17: {signal: pink, level: -40dB, direction: [40, -2]}
  n18: {signal: pink, level: -40dB, direction: [177, -5]}
  n19: {signal: pink, level: -40dB, direction: [-44, -9]}
  n20: {signal: pink, level: -40dB, direction: [92, -13]}
  n21: {signal: pink, level: -40dB, direction: [-129, -16]}
  n22: {signal: pink, level: -40dB, direction: [7, -20]}
  n23: {signal: pink, level: -40dB, direction: [145, -24]}
  n24: {signal: pink, level: -40dB, direction: [-77, -28]}
  n25: {signal: pink, level: -40dB, direction: [60, -32]}
  n26: {signal: pink, level: -40dB, direction: [-162, -36]}
  n27: {signal: pink, level: -40dB, direction: [-24, -41]}
  n28: {signal: pink, level: -40dB, direction: [112, -46]}
  n29: {signal: pink, level: -40dB, direction: [-109, -51]}
  n30: {signal: pink, level: -40dB, direction: [27, -58]}
  n31: {signal: pink, level: -40dB, direction: [165, -65]}
  n32: {signal: pink, level: -40dB, direction: [-57, -76]}
