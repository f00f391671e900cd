earfield: 1
about: Twenty shotguns, a talker who circles and rises, a still one, and steady noise from above.
duration: 8s
array: icosahedron-20
snr: 50dB
sources:
  runner:
    path: [[2, 0, -20], [8, 240, 40]]      # [time, azimuth, elevation]
    distance: 4m
    level: -14dB
    start: 2s
    file: /usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0870.wav
  coach: {direction: [-70, 0], distance: 5m, level: -16dB, start: 4s, file: /usr/share/pocketsphinx/test/data/cards/005.wav}
  fan:   {direction: [150, 60], signal: pink, level: -45dB, noise: true}
  vent:  {direction: [-20, 50], signal: pink, level: -45dB, noise: true}
