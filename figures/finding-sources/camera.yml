# Written by tests/deconvolution/camera.py.
methods:
  nnls:
    by: beambook
    independent:
      found: [12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12]
      error_mm: 1.07
      error_db: 0.22
    coherent:
      found: [7, 11, 10, 10, 9, 9, 9, 10, 9, 8, 10, 11, 8, 8, 11, 9, 9, 9, 7, 10]
      error_mm: 9.9
      error_db: 0.92
  cfista:
    by: beambook
    independent:
      found: [12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12]
      error_mm: 2.26
      error_db: 0.04
    coherent:
      found: [10, 11, 10, 10, 12, 10, 12, 11, 10, 11, 12, 11, 10, 10, 10, 12, 12, 12, 10, 11]
      error_mm: 3.58
      error_db: 0.13
  clean-sc:
    by: beambook
    independent:
      found: [11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11]
      error_mm: 9.64
      error_db: 0.28
    coherent:
      found: [3, 2, 2, 2, 2, 2, 3, 2, 2, 3, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2]
      error_mm: 16.14
      error_db: 0.68
  CLEAN-SC:
    by: Acoular 26.8
    independent:
      found: [11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11, 11]
      error_mm: 9.4
      error_db: 0.21
    coherent:
      found: [3, 2, 2, 2, 2, 2, 3, 2, 2, 3, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2]
      error_mm: 16.14
      error_db: 0.68
  DAMAS:
    by: Acoular 26.8
    independent:
      found: [12, 12, 12, 11, 11, 12, 12, 12, 11, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12, 12]
      error_mm: 2.17
      error_db: 0.38
    coherent:
      found: [8, 10, 11, 12, 11, 8, 10, 7, 9, 8, 9, 10, 8, 7, 10, 10, 11, 9, 7, 10]
      error_mm: 10.33
      error_db: 0.76
  CMF:
    by: Acoular 26.8
    independent:
      found: [12, 12, 12, 12, 12]
      error_mm: 1.33
      error_db: 0.23
    coherent:
      found: [8, 11, 10, 10, 9]
      error_mm: 11.11
      error_db: 0.92
