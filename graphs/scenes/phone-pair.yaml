earfield: 1
about: Two talkers at once, on either side of a close pair of microphones.
duration: 6s
array: pair
snr: 60dB
sources:
  left:  {direction: [80, 0], level: -34dB, file: /usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0870.wav}
  right: {direction: [-80, 0], level: -34dB, loop: true, file: /usr/share/pocketsphinx/test/data/cards/005.wav}
