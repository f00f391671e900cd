earfield: 1
about: The numbers of components (Q) and of clusters (K) in Niwa et al. 2009, and ILRMA beside them.
graph:
  params: {array: stage-48, sources: 6, clusters: null, method: paper, window: 51.2ms}
  nodes:
    mics:  {type: input}
    field: {graph: slp-encode, in: mics, array: $array, sources: $sources, clusters: $clusters,
            method: $method, window: $window}
    ears:  {type: hrtf, in: field}
    out:   {type: output, in: ears}
sources_at: field
scenes:
  stage: {scene: stage, rate: 16000, duration: 10s, head: [[0, 90, 0, 0, 3, 2, 1.4]], shuffle: 0deg}
variants:
  Q: {set: {clusters: 16}, grid: {sources: [2, 4, 6, 8, 12]}}
  K: {grid: {clusters: [2, 4, 6, 10, 16, 20]}}
  ilrma: {set: {method: ilrma, window: 128ms}}
metrics: [cepstral-distance, icld-error, sir-improvement, position-error]
seeds: 2
