version: 1
chapter: fda
profile: default
parameters: {size: 20, sdr_size: 6, step_hz: 20000.0, n_azimuths: 301, n_ranges: 181,
  trials: 10, sdr_trials: 3, seed: 2024}
