version: 1
parameters:
  trials: 20
  cvxpy_sizes: 7
