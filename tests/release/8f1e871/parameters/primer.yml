version: 1
chapter: primer
profile: default
parameters: {n_sensors: 12, n_snapshots: 200, trials: 200, seed: 1}
