# The paper's counts, apart from the convex baselines. exhaustive.yml has those too.
version: 1
parameters:
  sparsity_trials: 1000
  sca_trials: 20
  sdr_trials: 4
  sdr_sensors: [10, 12, 14, 16]
