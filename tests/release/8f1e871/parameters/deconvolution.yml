version: 1
chapter: deconvolution
profile: default
parameters: {iterations: 1000, floor_db: -10.3, trials: 4, paper_trials: 2, sensor_trials: 3,
  slice_step: 1, seed: 1}
