version: 1
title: Robust pattern synthesis (Yang, Lin, Shi and Li, 2019)
items:
  fig01: The uncertainty of one element
  fig02: Worst-case sidelobe level against the size of the errors
  table1: The ADMM
  table2: CPU time of the ADMM and of a general solver
claims:
  - id: disc_holds_sector
    item: fig01
    about: setting
    claim: The disc of Proposition 1 holds every gain and phase error, and touches the outer corners.
    published: true
    verdict: reproduced
  - id: beats_sphere
    item: fig02
    about: setting
    claim: The discs are a tighter model than the sphere. The proposed design's lead on the discs, which cannot be negative.
    central: Bounding each sensor's error is tighter than bounding the error as a whole.
    finding: This is a theorem. It lowers the guarantee most on large arrays whose sensors differ.
    published: true
    unit: dB
    tolerance: 0.02 # each of two designs is solved to 0.01 dB
    decimals: 1
    verdict: reproduced
  - id: lowest_on_sectors
    item: fig02
    about: method
    claim: The proposed design has the lowest worst-case level under the gain and phase errors themselves. Its lead on the sectors.
    central: The design has lower worst-case sidelobes under gain and phase errors.
    finding: It does on a large array, and not on a small one. Our copy lacks the paper's size.
    published: true
    unit: dB
    tolerance: 0.02
    decimals: 1
    control: The design for the mean radius.
    verdict: not checkable
    reason: It holds with 80 sensors and not with 16. Our copy gives neither the size nor how the paper scores its designs.
  - id: curve_values
    item: fig02
    about: method
    claim: The levels on the three curves.
    verdict: not checkable
    reason: Our copy has neither the picture nor the array size and sidelobe region.
  - id: largest_radius
    item: fig02
    about: setting
    claim: The largest value of an unnamed quantity, which we read as the squared radius.
    published: 0.18
    comparable: false
    decimals: 3
    verdict: not checkable
    reason: We fitted the phase tolerance of 5° to this number. The range is for 0° to 10°.
  - id: smallest_radius
    item: fig02
    about: setting
    claim: The smallest value of that quantity.
    published: 0.018
    tolerance: 0.0005
    decimals: 3
    verdict: not checkable
    reason: Our copy lacks the phase tolerance, and just over 3° gives the published value.
  - id: admm_is_optimal
    item: table1
    about: method
    claim: The ADMM solves the cone programme (10), here to 0.01 dB of CVXPY, for penalties from 0.1 to 10.
    central: An ADMM whose every step has a closed form solves the design problem.
    finding: It reaches the same optimum as an independent solver.
    published: true
    control: The design for the mean radius.
    verdict: reproduced
  - id: always_feasible
    item: table1
    about: setting
    claim: Problem (10) is always feasible (Remark 3).
    published: true
    verdict: not checkable
    reason: Our copy has lost the paper's limits on the tolerances. It holds for Fig. 2's, and for U = 0.5 with 30°, but not with 60°.
  - id: auto_is_optimal
    item: table1
    about: ours
    claim: The interior-point method reaches the same optimum.
    published: true
    verdict: reproduced
  - id: holds_between
    item: fig02
    about: ours
    claim: On a grid of 0.01°, the refined design stays within 0.1 dB of the level that it reports.
    published: true
    verdict: reproduced
  - id: smallest_ratio
    item: table2
    about: method
    claim: The ADMM is faster at every size. The smallest ratio of the general solver's time to its time. The range is for the four small sizes, with edges from 1° to 10°.
    central: The ADMM is much faster than a general solver, at every size.
    finding: It is on large arrays. On small ones it is faster if the main lobe is given room, a setting that our copy lacks.
    published: 8.4
    unit: times
    timing: true
    verdict: measured
  - id: largest_ratio
    item: table2
    about: method
    claim: The largest such ratio.
    published: 27
    unit: times
    timing: true
    verdict: measured
  - id: absolute_times
    item: table2
    about: method
    claim: The CPU times in seconds.
    verdict: not checkable
    reason: They belong to another computer, language and solver.
