version: 1
chapter: selection
profile: full
parameters:
  trials: 100
  sparsity_trials: 1000
  sca_trials: 5
  sdr_trials: 1
  sdr_look_deg: [-55]
  sdr_snr_db: [10]
  sdr_snapshots: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120, 130, 140, 150]
  sdr_sensors: [10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
  sdr_kept: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  inr_db: 20.0
  seed: 1
