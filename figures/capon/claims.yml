version: 1
title: Sparse-group robust Capon beamforming (Dai, Sun and Liu, 2024)
items:
  fig01: The array and the arriving waves
  fig02: Patterns in one and in two angles
  fig03: The three kinds of sidelobe region
  fig04: The sidelobe canceller
  fig05: The two soft thresholds
  fig06: Flowchart of Algorithms 1 and 2
  fig07: The half-cylindrical array
  table1: The array's dimensions
  fig08: The ten regions
  fig09: CPU times
  fig10: Patterns of CBF, SCB and RCB
  fig11: Patterns of S-RCB, G-RCB and SG-RCB
  table2: Widths, sidelobe levels and null depths
  fig12: Output SINR against SNR and snapshots
  fig13: Weighted interferer regions
  fig14: Weighted adjacent regions
  fig15: Patterns with a scattering hull
  fig16: The hull, with weighted interferer regions
  fig17: The hull, with weighted adjacent regions
claims:
  - id: all_lower
    item: table2
    claim: All three penalised designs have lower sidelobes than delay-and-sum and the RCB
    about: method
    published: true
    unit: dB
    tolerance: 1.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: reproduced
    central: The penalties lower the sidelobes of the robust Capon beamformer.
    finding: They do, on both of our stand-in arrays. By how much depends on the array.
  - id: survives_mismatch
    item: fig15
    claim: With a wrong look vector (the free field's, on the hull), SG-RCB has a higher SINR than
      delay-and-sum and standard Capon
    about: method
    published: true
    unit: dB
    tolerance: 1.0
    decimals: 1
    control: No penalties, at the same radius.
    verdict: reproduced
    reason: The hull is our substitute. The RCB does as well if its radius is raised to cover the
      error.
    central: It still works when the steering vector is wrong.
    finding: It does on our model of the hull, where robust Capon alone cancels the signal.
  - id: sg_speed
    item: fig09
    claim: SG-RCB, time of SOCP over time of ADMM, with each inner loop started from zero
    about: method
    published: 6.7
    decimals: 1
    timing: true
    verdict: measured
    central: Its ADMM is much faster than a cone solver.
    finding: It is, though it stops at a far looser tolerance.
  - id: splits
    item: fig06
    claim: Algorithms 1 and 2 together solve problem (15). Shown is 0.1% less their excess over
      its optimum
    about: method
    published: true
    unit: '%'
    decimals: 1
    verdict: differs
    reason: They solve (38), which has a plane in place of the cone and another 1-norm.
    central: The design splits into two independent problems.
    finding: The split solves a neighbouring problem. Its sidelobes are low too.
  - id: auto_solves
    item: fig06
    claim: Excess of our route's objective over that of the cone programme
    about: ours
    published: 0.01
    unit: '%'
    compare: at most
    tolerance: 0.0
    decimals: 3
    verdict: reproduced
  - id: rcb_speed
    item: fig09
    claim: RCB, time of SOCP over time of ADMM
    about: method
    published: 36.6
    decimals: 1
    timing: true
    verdict: measured
  - id: warm_speed
    item: fig09
    claim: SG-RCB, time of SOCP over time of ADMM, with a warm inner loop
    about: ours
    decimals: 1
    timing: true
    verdict: measured
  - id: cost_grows
    item: fig09
    claim: A step of the ADMM gains on an iteration of the SOCP as sensors are added (Section 4.4).
      Shown is the growth of their ratio from 16 to 40 sensors; the paper's orders of cost give
      2.5
    about: method
    decimals: 1
    timing: true
    verdict: measured
  - id: rival_cost
    item: fig09
    claim: The set-up costs less than that of an earlier ADMM beamformer, and a step the same as
      those of two (Section 4.4)
    about: method
    published: true
    verdict: not checkable
    reason: We have not read or run those methods, the paper's references 35 and 36.
  - id: scb_distorts
    item: fig10
    claim: Standard Capon has lobes above its response in the look direction
    about: setting
    published: true
    unit: dB
    tolerance: 1.0
    decimals: 1
    verdict: reproduced
  - id: rcb_nulls
    item: fig10
    claim: The RCB suppresses both interferers better than delay-and-sum
    about: setting
    published: true
    unit: dB
    tolerance: 1.0
    decimals: 1
    verdict: reproduced
  - id: admm_better
    item: fig10
    claim: Fall in sidelobe level from SOCP-RCB to ADMM-RCB
    about: method
    published: 0.62
    unit: dB
    tolerance: 0.3
    verdict: differs
    reason: Both solve one convex problem, and they agree on both layouts and for ρ from 0.01 to
      10. Separate draws could explain the paper's difference.
  - id: g_against_s
    item: fig11
    claim: G-RCB has a narrower main lobe than S-RCB, in the mean of both cuts
    about: method
    published: true
    unit: deg
    tolerance: 1.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: reproduced
  - id: g_higher
    item: fig11
    claim: G-RCB has higher sidelobes than S-RCB
    about: method
    published: true
    unit: dB
    tolerance: 1.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: not checkable
    reason: It has under every reading, but on the second layout by less than 1 dB.
  - id: sg_between
    item: fig11
    claim: SG-RCB's sidelobe level lies between those of S-RCB and G-RCB
    about: method
    published: true
    unit: dB
    tolerance: 0.22
    decimals: 2
    control: Penalties 1,000 times weaker.
    verdict: not checkable
    reason: The penalty on single directions dominates, so SG-RCB is close to S-RCB, and under one
      reading level with it.
  - id: sg_narrower
    item: fig11
    claim: SG-RCB has a narrower main lobe than S-RCB, in the mean of both cuts
    about: method
    published: true
    unit: deg
    tolerance: 1.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: not checkable
    reason: It has on the first layout, but not under every reading.
  - id: s_below_cbf
    item: table2
    claim: Fall in sidelobe level from delay-and-sum to S-RCB
    about: method
    published: 4.0
    unit: dB
    compare: at least
    tolerance: 0.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: not checkable
    reason: It holds on the first layout, whose delay-and-sum is poor, and not on the second, whose
      delay-and-sum is like the paper's.
  - id: g_narrowest
    item: table2
    claim: G-RCB is narrower in azimuth than delay-and-sum
    about: method
    published: true
    unit: deg
    tolerance: 1.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: not checkable
    reason: It is on the first layout. On the second the difference is under 1°.
  - id: g_narrowest_elevation
    item: table2
    claim: G-RCB is narrower in elevation than delay-and-sum
    about: method
    published: true
    unit: deg
    tolerance: 1.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: not checkable
    reason: Ours is wider, but hardly so if the main lobe's region is small.
  - id: sg_width
    item: table2
    claim: Width in azimuth of SG-RCB, less that of delay-and-sum
    about: method
    published: -5.52
    unit: deg
    decimals: 1
    comparable: false
    control: Penalties 1,000 times weaker.
    verdict: not checkable
    reason: Ours is wider under every reading. But widths turn on the array and the regions, and
      neither is the paper's.
  - id: sg_deepest
    item: table2
    claim: SG-RCB has the deepest nulls, in the mean of both interferers
    about: method
    published: true
    unit: dB
    tolerance: 1.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: not checkable
    reason: With noise power 1 the nulls differ by less than they scatter. With signal power 1 those
      of SG-RCB are the shallower.
  - id: cbf_level
    item: table2
    claim: Sidelobe level of delay-and-sum
    about: setting
    published: -11.78
    unit: dB
    decimals: 1
    comparable: false
    verdict: not checkable
    reason: Our copy does not give the sensor positions. The range spans our two layouts.
  - id: rcb_level
    item: table2
    claim: Sidelobe level of SOCP-RCB
    about: setting
    published: -11.16
    unit: dB
    decimals: 1
    comparable: false
    verdict: not checkable
    reason: Our copy does not give the sensor positions. The range spans our two layouts.
  - id: s_level
    item: table2
    claim: Sidelobe level of S-RCB
    about: method
    published: -15.99
    unit: dB
    decimals: 1
    comparable: false
    verdict: not checkable
    reason: Our copy does not give the sensor positions. The range spans our two layouts.
  - id: g_level
    item: table2
    claim: Sidelobe level of G-RCB
    about: method
    published: -13.73
    unit: dB
    decimals: 1
    comparable: false
    verdict: not checkable
    reason: Our copy does not give the sensor positions. The range spans our two layouts.
  - id: sg_level
    item: table2
    claim: Sidelobe level of SG-RCB
    about: method
    published: -14.17
    unit: dB
    decimals: 1
    comparable: false
    verdict: not checkable
    reason: Our copy does not give the sensor positions. The range spans our two layouts.
  - id: second_fitted
    item: table2
    claim: Width in azimuth of delay-and-sum on the second layout
    about: ours
    published: 35.45
    unit: deg
    comparable: false
    verdict: not checkable
    reason: The layout was fitted to this number, to the width in elevation and to this row's two
      interferer levels.
  - id: second_predicts
    item: table2
    claim: The second layout comes nearer than the first to the five sidelobe levels, to which it
      was not fitted (fall in rms error)
    about: ours
    published: true
    unit: dB
    tolerance: 1.0
    decimals: 1
    verdict: reproduced
  - id: scb_poor
    item: fig12
    claim: Standard Capon has a lower SINR than the RCB, from an SNR of 0 dB up
    about: setting
    published: true
    unit: dB
    tolerance: 1.0
    decimals: 1
    verdict: reproduced
  - id: alike_at_low_snr
    item: fig12
    claim: The four robust designs are alike up to an SNR of 10 dB. Shown is 1.5 dB, half of what
      the paper calls a gain, less the largest gap to the RCB
    about: method
    published: true
    unit: dB
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: differs
    reason: The penalised designs lose to the RCB, on both layouts and at both scales. Low sidelobes
      cost gain against white noise.
  - id: loss_at_high_snr
    item: fig12
    claim: SG-RCB falls further below the optimum at an SNR of 30 dB than at 10 dB
    about: method
    published: true
    unit: dB
    tolerance: 1.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: inconclusive
    reason: So does the RCB. The cause is the signal in the sample covariance.
  - id: all_beat_rcb
    item: fig12
    claim: All three penalised designs have a higher SINR than the RCB at high SNR (20 and 30 dB)
    about: method
    published: true
    unit: dB
    tolerance: 1.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: not checkable
    reason: With noise power 1 they are level with it. With signal power 1 they lose at 20 dB and
      win at 30 dB.
  - id: sinr_gain
    item: fig12
    claim: SINR gain of SG-RCB over the RCB, at the best SNR
    about: method
    published: 3.0
    unit: dB
    tolerance: 1.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: not checkable
    reason: It turns on the scale of the covariance. With signal power 1, a gain of this size appears
      at the highest SNR.
  - id: few_snapshots
    item: fig12
    claim: With few snapshots (50 and 100), all three penalised designs have a higher SINR than
      the RCB
    about: method
    published: true
    unit: dB
    tolerance: 1.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: inconclusive
    reason: They are level with it, and from 200 snapshots on the RCB is ahead. With signal power
      1 they gain about 1 dB.
  - id: settle_quickly
    item: fig12
    claim: The penalised designs lose less than the RCB when 800 snapshots are cut to 50
    about: method
    published: true
    unit: dB
    decimals: 1
    control: Fixed weights.
    verdict: inconclusive
    reason: Weights that ignore the data lose nothing, and the penalties make the design depend
      less on the data.
  - id: wider_nulls
    item: fig13
    claim: The weights (61) lower the response over the interferer regions
    about: method
    published: true
    unit: dB
    tolerance: 1.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: inconclusive
    reason: They do under every reading, but by less than 1 dB.
  - id: adjacent_lower
    item: fig14
    claim: The weights (62) lower the response over the adjacent regions
    about: method
    published: true
    unit: dB
    tolerance: 1.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: reproduced
  - id: wider_lobe
    item: fig14
    claim: The weights (62) obviously widen the main lobe. Shown is the widening beyond 1°
    about: method
    published: true
    unit: deg
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: differs
    reason: Weights of this size hardly change our main lobe, under any reading.
  - id: lobes_intact
    item: fig15
    claim: With the hull, all four patterns keep the look direction within 3 dB of their peak. Shown
      is what they have to spare
    about: method
    published: true
    unit: dB
    decimals: 1
    control: Standard Capon.
    verdict: not checkable
    reason: They do if the hull's vector is presumed, as Section 5.6 suggests. If the free field
      is, the RCB loses its main lobe.
  - id: lobes_as_read
    item: fig15
    claim: The same, with the hull's vector presumed
    about: ours
    published: true
    unit: dB
    decimals: 1
    control: Standard Capon.
    verdict: reproduced
  - id: nulls_fill
    item: fig15
    claim: With the hull, the nulls of all four free-field patterns fill in
    about: setting
    published: true
    unit: dB
    tolerance: 1.0
    decimals: 1
    verdict: not checkable
    reason: They do with noise power 1, whichever vector is presumed. With signal power 1 they are
      shallow without the hull too.
  - id: hull_deeper
    item: fig16
    claim: Depth that the weights (61) add to the nulls, with the hull
    about: method
    published: 10.0
    unit: dB
    decimals: 1
    comparable: false
    control: Penalties 1,000 times weaker.
    verdict: not checkable
    reason: No reading comes near, but our hull is a substitute. A weight of 1000 adds as much,
      and costs SINR.
  - id: hull_deeper_still
    item: fig17
    claim: With the hull, the weights (62) deepen the nulls further
    about: method
    published: true
    unit: dB
    decimals: 1
    comparable: false
    control: Penalties 1,000 times weaker.
    verdict: not checkable
    reason: They do, by about 1 dB, which is the least that we count. A substitute hull cannot settle
      so small an effect.
  - id: hull_wider_lobe
    item: fig17
    claim: With the hull, the weights (62) widen the main lobe
    about: method
    published: true
    unit: deg
    tolerance: 1.0
    decimals: 1
    control: Penalties 1,000 times weaker.
    verdict: inconclusive
    reason: The change is far below 1°.
