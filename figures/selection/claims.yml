version: 1
title: Sparse array design (Huang, So and Zoubir, 2023)
items:
  table1: Notation
  fig01: The w-step in one dimension
  fig02: The augmented Lagrangian against the iteration
  fig03: Sensors in use against the penalty
  fig04: CPU time against snapshots
  fig05: CPU time against sensors
  fig06: CPU time against sensors kept
  fig07: Patterns of all methods
  table2: Output SINR of all methods
  fig08: SINR against the signal's direction
  fig09: SINR against SNR
  fig10: SINR against snapshots
  fig11: SINR against sensors
  fig12: SINR against sensors kept
claims:
  - id: feasible_minimum
    item: fig01
    about: setting
    claim: The feasible point nearest to the free minimum solves (18).
    published: 2
    tolerance: 0.01
    verdict: reproduced

  - id: first_monotone
    item: fig02
    about: method
    claim: The Lagrangian of Algorithm 1 never rises.
    published: true
    verdict: not checkable
    reason: >-
      It turns on the figure's ρ, which our copy lacks. It holds where ρ meets Lemma 1, and fails at
      1000.
  - id: second_not_monotone
    item: fig02
    about: method
    claim: The Lagrangian of Algorithm 2 sometimes rises. We give the draws in which it does.
    published: true
    unit: "%"
    decimals: 0
    control: No reweighting, at a ρ of 20,000.
    verdict: reproduced
  - id: second_faster
    item: fig02
    about: method
    claim: >-
      Algorithm 2 settles sooner than Algorithm 1. We give its lead in staying within 1% of its last
      value, and try 10% and 0.1% too.
    published: true
    unit: iterations
    decimals: 0
    control: Algorithm 1 from another start.
    verdict: reproduced
  # The w-step errs by the order of λ/ρ, which is at most 0.5% here.
  - id: reaches_optimum
    item: fig02
    about: method
    claim: >-
      Algorithm 1 converges to a stationary point of (10). We give its excess over the optimum.
    published: 0
    unit: "%"
    tolerance: 0.5
    control: No penalty, which gives Capon's weights.
    verdict: reproduced
  - id: theorem_holds
    item: fig02
    about: setting
    claim: Under the bound (24), the Lagrangian falls and stays above zero.
    published: true
    verdict: reproduced
  - id: lemma_3
    item: fig02
    about: setting
    claim: >-
      The limit is stationary for (9) too, if λ gives both problems one solution. We give the draws
      in which any of four penalties keeps the best sensors.
    unit: "%"
    decimals: 0
    verdict: not checkable
    reason: The lemma is conditional, and these scenes seldom meet its condition, if ever.
  - id: rho_within_bound
    item: fig02
    about: ours
    claim: Our question of whether the experiments' ρ meets the bound (24).
    published: true
    verdict: differs
    reason: The paper does not claim so, and notes that the bound is not tight.

  - id: first_reaches_one
    item: fig03
    about: method
    claim: Algorithm 1 gets down to one sensor in every scene.
    published: 1
    compare: at most
    tolerance: 0.5
    decimals: 1
    verdict: not checkable
    reason: >-
      It turns on how sensors are counted. The survivors fall through every level, and those in use
      do not.
  - id: second_reaches_one
    item: fig03
    about: method
    claim: A larger penalty takes Algorithm 2 down to one sensor in every scene.
    published: 1
    compare: at most
    tolerance: 0.5
    decimals: 1
    control: A penalty of zero.
    verdict: reproduced
  - id: gentler_at_high_snr
    item: fig03
    about: method
    claim: >-
      The curves are gentler at a higher SNR. We give the steepest fall at −15 dB less that at 20
      dB.
    published: true
    unit: a decade
    decimals: 0
    verdict: not checkable
    reason: It is plain for the survivors of Algorithm 1, and not for the sensors in use.
  - id: first_steeper
    item: fig03
    about: method
    claim: >-
      The curves of Algorithm 1 fall far faster than those of Algorithm 2. We give the difference of
      their steepest falls.
    published: true
    unit: a decade
    decimals: 0
    verdict: not checkable
    reason: It holds for the survivors, and is the other way round for the sensors in use.

  - id: admm_seconds
    item: fig04
    about: method
    claim: One selection by ADMM takes about a tenth of a second.
    published: 0.1
    unit: s
    timing: true
    verdict: measured
  - id: sdr_over_admm
    item: fig04
    about: method
    claim: The time of SDR through a general solver, over that of the ADMM.
    published: 1000
    unit: times
    timing: true
    verdict: measured
    central: The ADMM is about a thousand times faster than the convex relaxations.
    finding: >-
      It is far faster than a general solver. A solver written for the relaxations takes about the
      ADMM's time.
  - id: sca_over_admm
    item: fig04
    about: method
    claim: The time of SCA through a general solver, over that of the ADMM.
    published: 1000
    unit: times
    timing: true
    verdict: measured
  - id: structured_over_admm
    item: fig04
    about: ours
    claim: The time of SDR by the structured route, over that of the ADMM.
    unit: times
    timing: true
    verdict: measured
  - id: sca_growth
    item: fig05
    about: setting
    claim: The time of SCA hardly changes from 10 sensors to 20.
    published: 1
    unit: times
    timing: true
    verdict: measured
  - id: admm_jump
    item: fig05
    about: method
    claim: The ADMM's time jumps after 15 sensors. We give its time at 16 over that at 15.
    unit: times
    timing: true
    verdict: measured
  - id: admm_growth
    item: fig06
    about: method
    claim: The ADMM's time rises with the sensors kept. We give its time at 11 over that at 3.
    unit: times
    timing: true
    verdict: measured

  - id: deepest_nulls
    item: fig07
    about: method
    claim: The ADMM has deeper nulls than the other subsets. We give the draws in which it has.
    published: true
    unit: "%"
    decimals: 0
    comparable: false
    verdict: not checkable
    reason: The paper shows one draw, which we cannot repeat. It is not the rule.
  - id: lower_sidelobes
    item: fig07
    about: method
    claim: The ADMM has lower sidelobes than the other subsets. We give the draws in which it has.
    published: true
    unit: "%"
    decimals: 0
    comparable: false
    verdict: not checkable
    reason: The paper shows one draw, which we cannot repeat. It is not the rule.

  # Table II is one draw, and we hand in many. Each tolerance is three standard deviations of one.
  - id: table_joint
    item: table2
    about: ours
    claim: >-
      With a sparse layout of step 3, the seven entries without a solver pass a joint test. We give
      its p-value less 0.05.
    published: true
    control: The step of 2 that the text states.
    verdict: reproduced
  - id: table_whole_array
    item: table2
    about: setting
    claim: The whole array.
    published: 7.616
    unit: dB
    tolerance: 2.4
    verdict: reproduced
  - id: table_oracle_best
    item: table2
    about: setting
    claim: The best subset.
    published: 5.3874
    unit: dB
    tolerance: 0.6
    verdict: reproduced
  - id: table_admm
    item: table2
    about: method
    claim: ADMM.
    published: 5.0253
    unit: dB
    tolerance: 2.9
    control: Four neighbours.
    verdict: inconclusive
    reason: One draw cannot tell the two apart.
  - id: table_sdr
    item: table2
    about: setting
    claim: SDR.
    published: 4.1792
    unit: dB
    tolerance: 1.5
    control: Four neighbours.
    verdict: inconclusive
    reason: One draw cannot tell the two apart.
  - id: table_sdr_v
    item: table2
    about: setting
    claim: SDR-V.
    published: 4.967
    unit: dB
    tolerance: 1.5
    control: Four neighbours.
    verdict: inconclusive
    reason: One draw cannot tell the two apart.
  - id: table_sca
    item: table2
    about: setting
    claim: SCA.
    published: 3.9229
    unit: dB
    tolerance: 1.5
    control: Four neighbours.
    verdict: inconclusive
    reason: One draw cannot tell the two apart.
  - id: table_compact
    item: table2
    about: setting
    claim: The compact array.
    published: 4.9967
    unit: dB
    tolerance: 0.9
    verdict: reproduced
  - id: table_random
    item: table2
    about: setting
    claim: A random subset.
    published: 4.932
    unit: dB
    tolerance: 5.1
    control: Four neighbours.
    verdict: inconclusive
    reason: One draw cannot tell the two apart.
  - id: table_coprime
    item: table2
    about: setting
    claim: The coprime array.
    published: 4.2298
    unit: dB
    tolerance: 0.9
    verdict: reproduced
  - id: table_nested
    item: table2
    about: setting
    claim: The nested array.
    published: 4.0458
    unit: dB
    tolerance: 0.8
    verdict: reproduced
  - id: table_sparse
    item: table2
    about: setting
    claim: The sparse array of sensors 0, 2, 4 and 6.
    published: -7.4871
    unit: dB
    tolerance: 0.9
    verdict: differs
    reason: The published value fits sensors 0, 3, 6 and 9.
  - id: table_oracle_worst
    item: table2
    about: setting
    claim: The worst subset.
    published: -7.5373
    unit: dB
    tolerance: 0.3
    verdict: reproduced
  - id: sdr_v_over_sdr
    item: table2
    about: setting
    claim: SDR-V is ahead of SDR on the same draw. We solve both with CVXPY.
    published: 0.7878
    unit: dB
    tolerance: 0.25
    verdict: differs
    reason: >-
      Problems (29) and (30) have the same solution. The authors' two may have had different
      settings.

  - id: near_best
    item: fig08
    about: method
    claim: >-
      The ADMM is close to the best subset in every direction but ±55°. We give the distance at 60°.
    published: 0.4
    compare: at most
    unit: dB
    tolerance: 0.25
    decimals: 1
    verdict: differs
    reason: >-
      It fails there however subsets are ranked. Within ±45° it is about right if they are ranked on
      the data, and not if by true SINR.
    central: The ADMM comes within 0.4 dB of an exhaustive search.
    finding: >-
      It is about 1 dB short of the best subset, and further at wide angles. Over half of that is
      the cost of choosing from noisy data.
  - id: near_optimum
    item: fig08
    about: method
    claim: The ADMM is close to the optimal SINR, measured likewise.
    published: 0.6
    compare: at most
    unit: dB
    tolerance: 0.25
    decimals: 1
    verdict: differs
    reason: It is further off, even from the oracle best.
  - id: dip
    item: fig08
    about: method
    claim: At ±55° the ADMM falls behind the best subset.
    published: 2.5
    unit: dB
    tolerance: 0.5
    decimals: 1
    control: No penalty, keeping the largest of the whole array's Capon weights.
    verdict: reproduced
  - id: above_convex
    item: fig08
    about: method
    claim: >-
      The ADMM is slightly above SDR, SDR-V and SCA. We give its mean lead over the best of them,
      away from ±55°.
    published: true
    unit: dB
    verdict: differs
    reason: >-
      On the same draws it is slightly below them, even if SCA has only two passes. Ours are rebuilt
      from the equations, and may be stronger than the authors'.
    central: It chooses slightly better than the convex relaxations.
    finding: It chooses slightly worse than our rebuilt ones, because of its random start.
  - id: above_strategies
    item: fig08
    about: method
    claim: >-
      The ADMM leads the compact, nested, coprime and random arrays. We give its least lead, away
      from ±55°.
    published: 2
    compare: at least
    unit: dB
    tolerance: 0.5
    decimals: 1
    control: No penalty, keeping the largest of the whole array's Capon weights.
    verdict: reproduced
    central: It clearly beats compact, nested, coprime and random arrays.
    finding: It does, by about 2 dB or more in the paper's base scene, in every direction.
  - id: above_layouts
    item: fig08
    about: method
    claim: The same, with the sparse array among the rivals.
    published: 2
    compare: at least
    unit: dB
    tolerance: 0.5
    decimals: 1
    verdict: not checkable
    reason: >-
      It turns on the sparse array. The ADMM leads the one of step 2 that the text states, and
      trails the one of step 3 that fits Table II.
  - id: random_beats_nested
    item: fig08
    about: setting
    claim: The nested and coprime arrays are worse than a random one.
    published: true
    unit: dB
    verdict: reproduced

  - id: whole_array_loses
    item: fig09
    about: setting
    claim: >-
      At high SNR the whole array is worse than four sensors. We give the lead of an average subset.
    published: true
    unit: dB
    verdict: reproduced
  - id: snr_above_layouts
    item: fig09
    about: method
    claim: The ADMM is above the paper's other layouts. We give its least lead at 12 dB.
    published: true
    unit: dB
    verdict: differs
    reason: At the highest SNR the sparse array is ahead, with either step.
  - id: snr_above_convex
    item: fig09
    about: method
    claim: The ADMM is above SDR, SDR-V and SCA. We give its lead over the best of them at 0 dB.
    published: true
    unit: dB
    verdict: differs
    reason: It is slightly below them, as in Fig. 8.

  - id: snapshots_above_layouts
    item: fig10
    about: method
    claim: >-
      The ADMM is above the paper's other layouts. We give its least lead, with a regular
      covariance.
    published: true
    unit: dB
    verdict: not checkable
    reason: >-
      It turns on the sparse array. The ADMM leads the one of step 2 that the text states, and
      trails the one of step 3 that fits Table II.
  - id: snapshots_above_convex
    item: fig10
    about: method
    claim: >-
      The ADMM is above SDR, SDR-V and SCA. We give its lead over the best of them, on average.
    published: true
    unit: dB
    verdict: differs
    reason: It is slightly below them, as in Fig. 8.

  - id: sensors_above_layouts
    item: fig11
    about: method
    claim: The ADMM is above the paper's other layouts. We give its least lead.
    published: true
    unit: dB
    verdict: not checkable
    reason: >-
      It turns on the sparse array. The ADMM leads the one of step 2 that the text states, and
      trails the one of step 3 that fits Table II.
  - id: sensors_above_convex
    item: fig11
    about: method
    claim: >-
      The ADMM is above SDR, SDR-V and SCA. We give its lead over the best of them with 15 sensors.
    published: true
    unit: dB
    verdict: differs
    reason: It is slightly below them, as in Fig. 8.

  - id: all_meet
    item: fig12
    about: setting
    claim: All methods meet when every sensor is kept, as they must.
    published: true
    verdict: reproduced
  - id: kept_above_rest
    item: fig12
    about: method
    claim: >-
      Below twelve sensors, the ADMM is above every method but the best subset. We give its mean
      lead over the best of them.
    published: true
    unit: dB
    verdict: differs
    reason: >-
      SDR and SCA are often above it, and with many sensors kept an average subset does as well.
