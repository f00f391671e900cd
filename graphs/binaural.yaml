earfield: 1
about: Each channel is a source, heard on headphones. Give directions, positions or paths.
params:
  directions:     # [[azimuth, elevation], ...]; unset, mono, stereo or the file's channel mask
  positions:      # [[x, y, z], ...]
  paths:          # for each source a CSV file, or [[time, azimuth, elevation], ...]
  layout:         # 5.1, 7.1, 7.1.4, ... for a file with no channel mask
  hrtf:           # a SOFA file; unset, the MIT KEMAR
  equalise:       # diffuse-field, with bass; unset, only if no hrtf is named
  gain: 0dB
nodes:
  in:      {type: input}
  sources: {type: place, in: in, directions: $directions, positions: $positions, paths: $paths,
            layout: $layout}
  ears:    {type: hrtf, in: sources, hrtf: $hrtf, equalise: $equalise}
  trim:    {type: gain, in: ears, gain: $gain}
  out:     {type: output, in: trim}
