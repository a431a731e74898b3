version: 1
parameters:
  trials: 50
  sdr_trials: 10
