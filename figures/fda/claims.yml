version: 1
title: FDA-MIMO waveform and filter design (Geng, Li, Dong, Tan and Cheng, 2024)
items:
  fig01: The signal chain
  fig02: The two loops of AMO-NI
  fig03: Conjugate gradient and steepest descent
  fig04: The strong Wolfe conditions
  fig05: The Riemannian gradient by iteration
  fig06: SINR by iteration
  fig07: Range-angle patterns of six methods
  fig08: Cuts in angle
  fig09: Cuts in range
  fig10: SINR against the target's power
  fig11: Patterns for four offset laws
  fig12: Four targets
  fig13: Swarms in the main lobe
  table1: The scene
  table2: Complexity and run time
  table3: Half-power widths by method
  table4: Half-power widths by offset law
claims:
  - id: gradient_decays
    item: fig05
    about: method
    claim: The Riemannian gradient dies away. We take it afresh behind the final filter, which the stopping rule does not see, and give its fall from the start in powers of ten. It must at least halve.
    published: true
    tolerance: 0.3
    decimals: 1
    control: &no_design The stronger of DFT codes and random phases, each with the filter (22).
    verdict: reproduced
  - id: sinr_rises
    item: fig06
    about: ours
    claim: With our repairs, the SINR never falls from one pass to the next.
    published: true
    verdict: reproduced
  - id: final_sinr
    item: fig06
    about: method
    claim: The SINR at which AMO-NI ends.
    published: 31.15
    unit: dB
    tolerance: 0.5
    decimals: 1
    control: *no_design
    verdict: not checkable
    reason: By (18) and Table 1, no design at all scores more, so the paper seems to have a scale that it does not state. The scales that we try fall on both sides.
  - id: passes_needed
    item: fig06
    about: method
    claim: Passes until the SINR settles, which we take as within 0.1 dB of its end value.
    published: 20
    tolerance: 5
    decimals: 0
    verdict: not checkable
    reason: It turns on the reading, and on what counts as settled. The range includes a limit of 0.5 dB.
  - id: optimal_on_table1
    item: fig06
    about: method
    claim: AMO-NI finds the global optimum of Table 1. We give its distance from it.
    published: 0
    compare: at most
    tolerance: 0.1
    unit: dB
    control: *no_design
    verdict: not checkable
    reason: It does with our repairs. It falls short with the printed noise term, with a fresh start in each pass, and with random offsets.
  - id: matched_is_optimal
    item: fig06
    about: ours
    claim: The matched waveform, which needs no iteration, is within 0.1 dB of the ceiling of Table 1.
    published: true
    control: *no_design
    verdict: reproduced
  - id: design_gain
    item: fig10
    about: method
    claim: The joint design raises the SINR of Table 1. We give the gain over DFT codes.
    published: true
    tolerance: 1
    unit: dB
    decimals: 1
    control: *no_design
    verdict: reproduced
    central: Designing the waveform together with the filter gives a higher SINR.
    finding: It beats codes with no design under every reading that we try, by up to a factor of the number of transmitters.
  - id: optimal_on_swarms
    item: fig13
    about: method
    claim: AMO-NI finds the global optimum of both swarms, or comes within 1 dB of the best design that we know.
    published: true
    control: *no_design
    verdict: not checkable
    reason: At the stated scale its inner tolerance stops it several decibels short. At the scales that enclose the published SINR, it gets there.
    central: The algorithm finds the global optimum.
    finding: With our repairs it does on the paper's main scene. On its harder scenes that turns on a scale that the paper leaves in doubt.
  - id: log_optimal
    item: fig13
    about: ours
    claim: On the logarithm of its cost, AMO-NI comes within 1 dB of the bound of swarm (36).
    published: true
    control: *no_design
    verdict: reproduced
  - id: auto_optimal
    item: fig13
    about: ours
    claim: Our route comes within 0.1 dB of the bound on Table 1 and on both swarms.
    published: true
    control: *no_design
    verdict: reproduced
  - id: time_mvdr
    item: table2
    about: method
    claim: MVDR's run time over AMO-NI's.
    published: 6.45
    timing: true
    verdict: measured
    reason: Our MVDR is a single filter step, which AMO-NI takes in every pass.
  - id: time_admm
    item: table2
    about: method
    claim: ADMM's run time over AMO-NI's.
    published: 126
    timing: true
    verdict: measured
    reason: Our ADMM is a reconstruction.
  - id: time_sdr
    item: table2
    about: method
    claim: SDR's run time over AMO-NI's.
    published: 1.85
    timing: true
    verdict: measured
    reason: Ours is on the small radar.
  - id: points_and_nulls
    item: fig07
    about: method
    claim: AMO-NI's pattern peaks at the target and has a null (below −60 dB) at each interferer.
    published: true
    control: *no_design
    verdict: inconclusive
    reason: The filter (22) does this for any waveform.
  - id: deeper_nulls
    item: fig07
    about: method
    claim: AMO-NI's nulls are deeper. We give how far its shallowest lies below that of DFT codes.
    published: true
    unit: dB
    decimals: 0
    control: *no_design
    verdict: not checkable
    reason: With our repairs they are shallower, which costs nothing so far under the noise. With a fresh start in each pass they are deeper.
  - id: x_suppressed
    item: fig11
    about: method
    claim: AMO-NI suppresses the X-shaped sidelobes. We give how far their peak lies below that of its random start.
    published: true
    unit: dB
    decimals: 1
    control: *no_design
    verdict: inconclusive
    reason: DFT codes gain as much. The X remains, since the offsets set its shape.
  - id: angle_notch
    item: fig08
    about: method
    claim: The deepest notch at an interferer's azimuth.
    published: -95
    unit: dB
    compare: at most
    tolerance: 5
    decimals: 0
    control: *no_design
    verdict: not checkable
    reason: With our repairs it is near the published depth. With the printed noise term it is no deeper than the control's.
  - id: repaired_notch
    item: fig08
    about: ours
    claim: With our repairs, that notch is deeper than with no design. We give how far it lies below that of DFT codes.
    published: true
    unit: dB
    decimals: 0
    control: *no_design
    verdict: reproduced
  - id: range_notch
    item: fig09
    about: method
    claim: The deepest notch at an interferer's range.
    published: -45
    unit: dB
    compare: at most
    tolerance: 5
    decimals: 0
    control: *no_design
    verdict: not checkable
    reason: The paper does not say where it cuts. No interferer lies on our cut through the target; the range includes cuts through the interferers.
  - id: sdr_notch
    item: fig09
    about: setting
    claim: SDR's deepest notch at an interferer's range.
    published: -33
    unit: dB
    decimals: 0
    comparable: false
    verdict: not checkable
    reason: Our SDR is a reconstruction, on the small radar.
  - id: angle_width
    item: table3
    about: method
    claim: AMO-NI's half-power width in angle.
    published: 3.6
    unit: deg
    tolerance: 0.1
    control: *no_design
    verdict: inconclusive
    reason: The two apertures set this width.
    central: The design focuses the beam, to 3.6° in angle.
    finding: The width is right, but codes with no design give the same.
  - id: range_width
    item: table3
    about: method
    claim: AMO-NI's half-power width in range.
    published: 8.9
    unit: km
    decimals: 1
    comparable: false
    control: *no_design
    verdict: not checkable
    reason: The offsets set this width, and ours are a guess. The range is over the printed law and Taylor windows with sidelobes from −25 to −50 dB.
  - id: baseline_widths
    item: table3
    about: setting
    claim: The baselines' lobes are wider, from 4° to 87° and from 9.4 to 35 km.
    verdict: not checkable
    reason: The paper does not specify its baselines. Our reconstructions have the same widths as AMO-NI.
  - id: coupling_vanishes
    item: table3
    about: setting
    claim: With orthogonal codes, the coupling term of the ambiguity function (12) vanishes, as (13) says. We check it at zero lag and Doppler shift.
    published: true
    control: Random phases.
    verdict: reproduced
  - id: angle_resolution
    item: table3
    about: setting
    claim: By (17), the resolution in the sine of the azimuth is 2/M. We give the ambiguity function's first null.
    published: 0.1
    tolerance: 0.001
    decimals: 3
    verdict: reproduced
  - id: over_nccb
    item: fig10
    about: method
    claim: AMO-NI's margin over NCCB.
    published: 64
    unit: dB
    decimals: 1
    comparable: false
    verdict: not checkable
    reason: Our NCCB is a reconstruction, with DFT codes.
  - id: over_mvdr
    item: fig10
    about: method
    claim: AMO-NI's margin over MVDR.
    published: 48
    unit: dB
    decimals: 1
    comparable: false
    verdict: not checkable
    reason: Our MVDR is a reconstruction, with DFT codes.
  - id: over_admm
    item: fig10
    about: method
    claim: AMO-NI's margin over ADMM.
    published: 48
    unit: dB
    decimals: 1
    comparable: false
    verdict: not checkable
    reason: Our ADMM is a reconstruction, and comes close to the ceiling too.
  - id: over_asm_admm
    item: fig10
    about: method
    claim: AMO-NI's margin over ASM-ADMM.
    published: 21.3
    unit: dB
    decimals: 1
    comparable: false
    verdict: not checkable
    reason: Our ASM-ADMM is a stand-in, and comes close to the ceiling too.
    central: Its SINR is 21.3 dB above that of the rival ASM-ADMM.
    finding: The paper does not specify its rivals. Our stand-in ties with it, and even codes with no design trail by less.
  - id: over_sdr
    item: fig10
    about: method
    claim: AMO-NI's margin over SDR.
    published: 18
    unit: dB
    decimals: 1
    comparable: false
    verdict: not checkable
    reason: Our SDR is a reconstruction, on the small radar.
  - id: uniform_repeats
    item: fig11
    about: setting
    claim: With uniform offsets the main lobe repeats along the range.
    published: true
    verdict: reproduced
  - id: others_do_not
    item: fig11
    about: setting
    claim: With the other three laws it does not (no repeat within 3 dB).
    published: true
    verdict: reproduced
  - id: angle_for_every_law
    item: table4
    about: method
    claim: The width in angle with AMO-NI, for every law (our widest).
    published: 3.6
    unit: deg
    tolerance: 0.1
    control: *no_design
    verdict: inconclusive
    reason: The two apertures set this width.
  - id: angle_without
    item: table4
    about: setting
    claim: The width in angle without AMO-NI.
    published: 22
    unit: deg
    decimals: 1
    comparable: false
    verdict: not checkable
    reason: The paper does not say what it runs without AMO-NI. We run DFT codes and random phases with the filter (22).
  - id: uniform_range
    item: table4
    about: method
    claim: The width in range with AMO-NI and uniform offsets.
    published: 0.3
    unit: km
    tolerance: 0.05
    control: *no_design
    verdict: inconclusive
    reason: The offsets set this width.
  - id: symlog_range
    item: table4
    about: method
    claim: The width in range with AMO-NI and symmetric logarithmic offsets.
    published: 22
    unit: km
    decimals: 1
    comparable: false
    verdict: not checkable
    reason: The paper does not give this law.
  - id: random_range
    item: table4
    about: method
    claim: The width in range with AMO-NI and random offsets.
    published: 22
    unit: km
    decimals: 1
    comparable: false
    verdict: not checkable
    reason: The paper gives neither the distribution nor the draw.
  - id: range_narrows
    item: table4
    about: method
    claim: How much AMO-NI narrows the lobe in range, with Taylor offsets.
    published: 2.3
    unit: km
    decimals: 1
    comparable: false
    verdict: not checkable
    reason: It does not narrow the lobe of DFT codes. But the paper's lobe without AMO-NI is 22° wide, so it starts from something else.
  - id: four_beams
    item: fig12
    about: method
    claim: AMO-NI forms a clear beam on all four targets. We give the weakest beam's margin above a level 10 dB under the strongest.
    published: true
    unit: dB
    decimals: 0
    control: *no_design
    verdict: not checkable
    reason: It does with the printed noise term, and also with no design. With our repair it nears the optimum of (18), which neglects some targets.
  - id: rival_false_peaks
    item: fig12
    about: setting
    claim: ASM-ADMM has false peaks, which we take as a sidelobe above its weakest target.
    published: true
    comparable: false
    verdict: not checkable
    reason: Ours is a stand-in. It neglects the same targets as the repaired AMO-NI.
  - id: equal_beams
    item: fig12
    about: ours
    claim: Our equal-beams design serves all four targets within 0.1 dB of each other, at an SINR over 1 dB above that of DFT codes.
    published: true
    verdict: reproduced
  - id: swarm_gain
    item: fig13
    about: method
    claim: The joint design suppresses a swarm in the main lobe better. Every run on both swarms gains over 1 dB of SINR on DFT codes.
    published: true
    control: *no_design
    verdict: reproduced
  - id: printed_test_stalls
    item: fig13
    about: ours
    claim: With (31) as printed, and a search that halves the step, the first pass on swarm (36) gains less than half as many decibels.
    published: true
    verdict: reproduced
  - id: swarm_nulled
    item: fig13
    about: method
    claim: AMO-NI puts a deep null (below −100 dB) on every member of both swarms.
    published: true
    control: *no_design
    verdict: inconclusive
    reason: The filter (22) does this for any waveform.
  - id: region_nulled
    item: fig13
    about: method
    claim: The swarm's region is suppressed (below −30 dB).
    published: true
    verdict: not checkable
    reason: It is at the six positions, which may be all that the paper means. Between them the pattern rises.
  - id: rival_lacks_nulls
    item: fig13
    about: setting
    claim: ASM-ADMM fails to null the swarms.
    published: true
    comparable: false
    verdict: not checkable
    reason: Our stand-in ends with the filter (22), and so it nulls them.
