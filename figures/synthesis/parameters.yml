version: 1
chapter: synthesis
profile: full
parameters: {n_sensors: 80, n_sidelobes: 180, phase_bound_deg: 5.0, trials: 20, rho: 1.0,
  cvxpy_sizes: 7, seed: 2019}
