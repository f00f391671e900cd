earfield: 1
about: A seated talker, one who walks past and a fan, in a room with third-order reflections.
duration: 7s
array: circle-6
position: [2.8, 2.3, 1.2]
room: {size: [6, 5, 3], reflection: 0.6, order: 3}
snr: 50dB
sources:
  seated:
    direction: [60, 0]
    distance: 1.2m
    level: -26dB
    file: /usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0870.wav
  walking:
    path: [[0, 1, 1, 1.6], [7, 5, 1, 1.6]]      # [time, x, y, z]
    level: -26dB
    loop: true
    file: /usr/share/pocketsphinx/test/data/cards/005.wav
  fan: {position: [0.3, 4.5, 2.5], signal: pink, level: -45dB, noise: true}
