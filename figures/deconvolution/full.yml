version: 1
parameters:
  trials: 100
  paper_trials: 100
  sensor_trials: 8
  slice_step: 1
