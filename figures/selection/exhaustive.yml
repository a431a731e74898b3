# CVXPY solves every draw of every point again, as in the paper. This takes hours.
version: 1
parameters:
  trials: 100
  sparsity_trials: 1000
  sca_trials: 100
  sdr_trials: 100
  sdr_look_deg: [-60, -55, -50, -45, -40, -35, -30, -25, -20, -15, -10, -5, 0,
                 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60]
  sdr_snr_db: [-20, -18, -16, -14, -12, -10, -8, -6, -4, -2, 0, 2, 4, 6, 8, 10, 12]
  sdr_snapshots: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120, 130, 140, 150]
  sdr_sensors: [10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
  sdr_kept: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
