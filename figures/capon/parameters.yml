version: 1
chapter: capon
profile: full
parameters: {snr_db: 10.0, inr_db: 35.0, n_snapshots: 800, radius: 1.0, l1: 0.01,
  l2: 0.1, step_deg: 1.0, coarse_step_deg: 3.0, sinr_step_deg: 3.0, timing_step_deg: 1.0,
  timing_runs: 3, draws: 20, trials: 100, seed: 1}
