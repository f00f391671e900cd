earfield: 1
about: Two of the microphones to the output, unchanged.
params:
  array: circle-6
nodes:
  mics: {type: input, array: $array}
  two:  {type: select, in: mics, channels: [1, 2]}
  out:  {type: output, in: two}
