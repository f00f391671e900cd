earfield: 1
about: Two talkers in a free field, and a head that turns. The demo's scene.
duration: 16s
array: circle-6
snr: 60dB
head: [[7, 0], [9, 60], [10, 60], [14, -90]]    # [time, yaw]
sources:
  reader:
    direction: [60, 0]
    level: -29dB
    file:
      - /usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0870.wav
      - /usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0880.wav
      - /usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0920.wav
  cards:
    direction: [-120, 0]
    level: -30dB
    start: 3s
    loop: true
    file:
      - /usr/share/pocketsphinx/test/data/cards/005.wav
      - /usr/share/pocketsphinx/test/data/cards/002.wav
      - /usr/share/pocketsphinx/test/data/cards/003.wav
      - /usr/share/pocketsphinx/test/data/cards/004.wav
