earfield: 1
about: A talker beside a listener who sways at a desk, in the room of Song et al. 2011.
duration: 6s
array: pair
position: [1.3, 2.1, 1.2]
room: {size: [2.5, 5.6, 3], reflection: 0.5, order: 0}
head: [[0, 0, 0, 0, 1.3, 2.1, 1.2], [2, 15, 0, 0, 1.3, 2.3, 1.2], [6, -15, 0, 0, 1.3, 1.9, 1.2]]
sources:
  talker: {position: [1.3, 3.6, 1.2], level: -26dB, file: /usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0870.wav}
