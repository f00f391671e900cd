earfield: 1
about: Dry sources to ears through perfectly separated regions; the bound on regions-binaural.
params:
  paths:          # for each source, as in binaural; a study fills them in
  regions: 6
  layout: circle
  rotation: 0deg
  hrtf:           # a SOFA file; unset, the MIT KEMAR
  equalise:       # diffuse-field, with bass; unset, only if no hrtf is named
nodes:
  dry:     {type: input}
  sources: {type: place, in: dry, paths: $paths}
  regions: {type: oracle, in: sources, regions: $regions, layout: $layout, rotation: $rotation}
  ears:    {type: hrtf, in: regions, hrtf: $hrtf, equalise: $equalise}
  out:     {type: output, in: ears}
