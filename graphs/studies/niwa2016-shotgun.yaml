earfield: 1
about: Each step of Niwa et al. 2016, against convolving the twenty shotguns as they are.
graph: shotgun-binaural
sources_at: regions
scenes:
  hall: {scene: sports-hall, shuffle: 20deg}
variants:
  direct: {set: {floor: 0dB}}
  wiener: {set: {suppress: false, denoise: false}}
  suppressed: {set: {denoise: false}}
  denoised: {set: {suppress: false}}
  both: {}
metrics: [sir-improvement, snr-improvement, ild-error, itd-error, coherence-error, spectrum-error]
seeds: 3
