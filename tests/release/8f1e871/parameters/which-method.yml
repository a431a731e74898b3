version: 1
chapter: which-method
profile: default
parameters: {gain_db: 0.5, phase_deg: 5.0, n_snapshots: 200, trials: 50, seed: 1}
