version: 1
chapter: recordings
profile: default
parameters:
  frequencies_hz: [500, 1000, 1500, 2000, 3000, 4000]
  trials: 10
  count: 12
  floor_db: -10.0
  seed: 7
