earfield: 1
about: Six talkers in a row among seven arrays, in a dry room (after Niwa et al. 2009).
rate: 40000
duration: 15s
array: stage-48
room: {size: [6, 5, 2.8], reflection: 0.4, order: 3}
snr: 50dB
head: [[0, 90, 0, 0, 1.5, 2, 1.4], [15, 90, 0, 0, 4.5, 2, 1.4]]    # walks along the row
sources:
  one:   {position: [1.7, 2.7, 1.4], level: -36dB, loop: true, file: /usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0870.wav}
  two:   {position: [2.2, 2.8, 1.5], level: -36dB, loop: true, file: /usr/share/pocketsphinx/test/data/cards/005.wav}
  three: {position: [2.7, 2.9, 1.3], level: -36dB, loop: true, file: /usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0890.wav}
  four:  {position: [3.3, 2.9, 1.5], level: -36dB, loop: true,
          file: [/usr/share/pocketsphinx/test/data/cards/002.wav, /usr/share/pocketsphinx/test/data/cards/001.wav]}
  five:  {position: [3.8, 2.8, 1.4], level: -36dB, loop: true, file: /usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0920.wav}
  six:   {position: [4.3, 2.7, 1.3], level: -36dB, loop: true, file: /usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0930.wav}
