version: 1
chapter: selection
profile: default
parameters:
  trials: 100
  sparsity_trials: 30
  sca_trials: 5
  sdr_trials: 2
  sdr_look_deg: [-55, 0, 30]
  sdr_snr_db: [-10, 0, 10]
  sdr_snapshots: [20, 100, 150]
  sdr_sensors: [10, 12, 14]
  sdr_kept: [4, 8, 12]
  inr_db: 20.0
  seed: 1
