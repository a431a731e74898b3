version: 1
parameters:
  trials: 30
  cvxpy_sizes: 7
