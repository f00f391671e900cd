earfield: 1
about: Four talkers at once round an array, 1.5 m away in a free field.
duration: 6s
array: circle-6
position: [2.9, 2.2, 1.3]
snr: 50dB
sources:
  one:   {direction: 10, distance: 1.5m, level: -26dB, loop: true, file: /usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0870.wav}
  two:   {direction: 100, distance: 1.5m, level: -26dB, loop: true, file: /usr/share/pocketsphinx/test/data/cards/005.wav}
  three: {direction: 195, distance: 1.5m, level: -26dB, loop: true, file: /usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0920.wav}
  four:  {direction: 280, distance: 1.5m, level: -26dB, loop: true,
          file: [/usr/share/pocketsphinx/test/data/cards/002.wav, /usr/share/pocketsphinx/test/data/cards/001.wav]}
