earfield: 1
about: The steps of Niwa et al. 2009 as nodes, each changed, bypassed or replaced in turn.
graph:
  params: {array: stage-48, clusters: 6, projection: nearest}
  nodes:
    mics:    {type: input, array: $array}
    spectra: {type: stft, in: mics, window: 51.2ms, overlap: 4}
    reduced: {type: subspace, in: spectra, sources: 6, background: 0}
    apart:   {type: demix, in: reduced, method: paper}
    grouped: {type: cluster-phases, in: apart, clusters: $clusters}
    located: {type: locate, in: grouped, method: centroid}
    scaled:  {type: project-back, in: located, projection: $projection}
    field:   {type: istft, in: scaled}
    ears:    {type: hrtf, in: field}
    out:     {type: output, in: ears}
sources_at: field
scenes:
  middle: {scene: stage, rate: 16000, duration: 8s, head: [[0, 90, 0, 0, 3, 2, 1.4]]}
  side:   {scene: stage, rate: 16000, duration: 8s, head: [[0, 90, 0, 0, 2, 2.2, 1.4]]}
variants:
  paper: {set: {projection: average}, grid: {clusters: [2, 4, 6, 10, 16]}}
  nearest: {grid: {clusters: [2, 4, 6, 10, 16]}}
  no-demixing: {scenes: side, bypass: apart}
  no-clustering: {scenes: side, bypass: grouped, set: {located.method: srp-phat}}
  aligned: {scenes: side, replace: {grouped: align-permutations, located: locate}}
  ilrma: {scenes: side, replace: {apart: demix, grouped: align-permutations, located: locate}}
metrics: [icld-error, ild-error, sir-improvement]
seeds: 3
