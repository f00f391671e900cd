earfield: 1
about: Any channels to spectra and back, unchanged.
params:
  window: 21.3ms
nodes:
  in:      {type: input}
  spectra: {type: stft, in: in, window: $window}
  samples: {type: istft, in: spectra}
  out:     {type: output, in: samples}
