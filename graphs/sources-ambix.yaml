earfield: 1
about: Each channel is a source, panned into AmbiX. Give directions, positions or paths.
params:
  directions:     # [[azimuth, elevation], ...]; unset, mono, stereo or the file's channel mask
  positions:      # [[x, y, z], ...]
  paths:          # for each source a CSV file, or [[time, azimuth, elevation], ...]
  layout:         # 5.1, 7.1, 7.1.4, ... for a file with no channel mask
  order: 3
nodes:
  in:      {type: input}
  sources: {type: place, in: in, directions: $directions, positions: $positions, paths: $paths,
            layout: $layout}
  ambix:   {type: encode-ambix, in: sources, order: $order}
  out:     {type: output, in: ambix}
