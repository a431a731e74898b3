version: 1
chapter: deconvolution
profile: full
parameters: {iterations: 1000, floor_db: -10.3, trials: 100, paper_trials: 100, sensor_trials: 8,
  slice_step: 1, seed: 1}
