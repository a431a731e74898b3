version: 1
parameters:
  timing_step_deg: 1.0
  timing_runs: 3
  draws: 20
  trials: 100
