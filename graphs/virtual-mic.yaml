earfield: 1
about: A close pair of microphones to ears, by widening its time differences (Jinzai et al. 2023).
params:
  spacing: 2.83cm
  alpha:          # how many times wider; unset, as wide as a head
  centred: true   # false keeps the left microphone where it is, as the paper does
  shadow: 0       # up to 1, for a head's level differences
  window: 64ms
nodes:
  in:      {type: input, channels: 2}
  spectra: {type: stft, in: in, window: $window, overlap: 4, shape: hann}
  wide:    {type: virtual-mic, in: spectra, spacing: $spacing, alpha: $alpha, centred: $centred,
            shadow: $shadow}
  ears:    {type: istft, in: wide}
  out:     {type: output, in: ears}
