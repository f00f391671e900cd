earfield: 1
about: Each channel is a source, panned into AmbiX. Give directions, positions or paths.
params:
  directions:     # [[azimuth, elevation], ...]; unset, mono is in front and stereo at 30 and -30
  positions:      # [[x, y, z], ...]
  paths:          # for each source a CSV file, or [[time, azimuth, elevation], ...]
  order: 3
nodes:
  in:      {type: input}
  sources: {type: place, in: in, directions: $directions, positions: $positions, paths: $paths}
  ambix:   {type: encode-ambix, in: sources, order: $order}
  out:     {type: output, in: ambix}
