earfield: 1
about: Arrays round a stage to its sources, and their positions in a .yaml (Niwa et al. 2009).
params:
  array: stage-48
  sources:        # how many; unset, it is estimated
  clusters:       # outputs, if they are to outnumber the sources
  method: ilrma   # or auxiva, fdica, paper
  region:         # two corners of the box to search; unset, 1 m round the microphones
  window: 128ms
nodes:
  mics:    {type: input, array: $array}
  spectra: {type: stft, in: mics, window: $window, overlap: 4}
  apart:   {type: separate, in: spectra, sources: $sources, clusters: $clusters, method: $method,
            region: $region}
  sounds:  {type: istft, in: apart}
  out:     {type: output, in: sounds, places: true}
