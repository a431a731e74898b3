version: 1
title: Complex FISTA for sonar images (Jiang, Jiang, Liu, Gu and Chen, 2024)
items:
  fig01: The planar array and its angles
  fig02: The stages of CFISTA
  fig03: The cluster prior
  fig04: Conventional beams of six pairs
  fig05: The six pairs after deconvolution
  fig06: One row through the pairs
  fig07: Four separate echoes without noise
  fig08: Error against SNR, 5 to 60 dB
  fig09: Error against SNR, 0 to 20 dB
  fig10: The cube and its conventional image
  fig11: The cube after deconvolution
  table1: The sonar's settings
  table2: Width, sidelobe suppression and error
  table3: PSNR and run time on the cube
# Tolerances: a tenth of a width, 1.5 dB of sidelobe suppression, and a factor of 2 (3 dB) in an error.
# The margin in noise is the paper's factor of 10, less that factor of 2.
claims:
  - id: cbf_merges
    item: fig04
    claim: Conventional beams separate no pair
    published: true
    about: setting
    control: The same pairs, eight cells apart.
    verdict: reproduced
  - id: five_iterations
    item: fig05
    claim: Pairs that CFISTA resolves in 5 iterations
    published: 6
    tolerance: 0
    decimals: 0
    about: method
    control: The conventional image, emptied below the same floor.
    verdict: differs
    reason: Five gradient steps barely sharpen the beams. It takes about fifty.
    central: Five iterations separate echoes that lie within one beam.
    finding: The method as written needs tens to hundreds. Our variant does it in five.
  - id: paper_resolves
    item: fig05
    claim: Pairs that the paper's method resolves, given 500 iterations
    published: 6
    tolerance: 0
    decimals: 0
    about: ours
    control: The conventional image, emptied below the same floor.
    verdict: not checkable
    reason: The 2 × 2 prior resolves the pairs along a row, and merges the one in phase.
  - id: auto_resolves
    item: fig05
    claim: Pairs that our mapping resolves in 5 iterations
    published: 6
    tolerance: 0
    decimals: 0
    about: ours
    control: The conventional image, emptied below the same floor.
    verdict: reproduced
  - id: only_cfista
    item: fig05
    claim: No intensity method separates all six pairs
    published: true
    about: setting
    verdict: not checkable
    reason: It turns on which way the pairs lie. Along a row most methods separate them, and across the diagonal none does.
  - id: reading_resolves
    item: fig05
    claim: Pairs resolved with one-cell blocks
    published: 6
    tolerance: 0
    decimals: 0
    about: ours
    control: The conventional image, emptied below the same floor.
    verdict: reproduced
  - id: baselines_low
    item: fig06
    claim: Each intensity method shows the echoes (above −20 dB), but below their true power
    published: true
    about: setting
    control: An empty image.
    verdict: reproduced
  - id: paper_level
    item: fig06
    claim: Level at the true cells, CFISTA
    published: 0
    unit: dB
    tolerance: 1.5
    decimals: 1
    about: method
    verdict: differs
    reason: Five iterations leave blobs. After more, the 2 × 2 prior spreads a point over four cells or more.
  - id: auto_level
    item: fig06
    claim: Level at the true cells, our mapping
    published: 0
    unit: dB
    tolerance: 1.5
    decimals: 1
    about: ours
    verdict: reproduced
  - id: quiet_fista
    item: fig07
    claim: Error in dB, FISTA (1.28e-8)
    published: -78.9
    unit: dB
    tolerance: 3
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: The error comes from the cross terms, and so from the echoes' phases and the scaling, which are our assumptions.
  - id: quiet_paper
    item: fig07
    claim: Error in dB, CFISTA (7.46e-11)
    published: -101.3
    unit: dB
    tolerance: 3
    compare: at most
    decimals: 1
    about: method
    control: An empty image.
    verdict: differs
    reason: Five iterations leave blobs. After more, the 2 × 2 prior spreads a point over four cells or more.
  - id: quiet_auto
    item: fig07
    claim: Error in dB, our mapping (7.46e-11)
    published: -101.3
    unit: dB
    tolerance: 3
    compare: at most
    decimals: 1
    about: ours
    verdict: differs
    reason: Five iterations stop just short. With ten the error is far below the published one.
  - id: clean_fails
    item: fig07
    claim: CLEAN fails to show the four echoes
    published: true
    comparable: false
    about: setting
    verdict: not checkable
    reason: Our CLEAN finds all four. The paper gives no loop gain.
  - id: fista_best
    item: fig07
    claim: FISTA has the lowest error of the intensity methods, by this margin
    published: true
    unit: dB
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: Our RL is better, but FISTA's rivals are our reconstructions.
  - id: flat_above_20
    item: fig08
    claim: Above 20 dB the errors of FISTA and CFISTA stay within a factor of 2
    published: true
    about: setting
    verdict: not checkable
    reason: It turns on the definition of the SNR, which the paper does not give. Our second reading was fitted to this knee.
  - id: steep_below_20
    item: fig08
    claim: From 20 down to 5 dB each intensity method's error grows over tenfold
    published: true
    about: setting
    verdict: not checkable
    reason: It turns on the definition of the SNR, which the paper does not give.
  - id: high_snr_paper
    item: fig08
    claim: 'Above 20 dB CFISTA has about 5% of the best baseline''s error: the margin below 10%'
    published: true
    unit: dB
    decimals: 0
    about: method
    verdict: differs
    reason: Its error stays near that of an empty image, with either SNR and after 5 or 500 iterations.
  - id: high_snr_auto
    item: fig08
    claim: Above 20 dB our mapping has at most 10% of the best baseline's error
    published: true
    about: ours
    verdict: differs
    reason: Five iterations stop short of convergence, and our RL is very good on separate echoes. The lead reaches 5% only near 60 dB.
  - id: noise_immunity
    item: fig08
    claim: 'Below 20 dB, CFISTA removes noise that every intensity method keeps: it misplaces less power, by this margin'
    published: true
    unit: dB
    tolerance: 7
    decimals: 0
    about: method
    control: The better of the same five steps with no mapping, and the conventional image emptied below the same floor.
    verdict: reproduced
    central: It withstands noise better than the methods that ignore the phase.
    finding: It keeps the image's power on the echoes, where they spread it over the noise.
  - id: reading_high_snr
    item: fig08
    claim: Error above the knee over the best baseline's, with one-cell blocks
    published: 5
    unit: '%'
    tolerance: 5
    compare: at most
    decimals: 0
    about: ours
    control: An empty image.
    verdict: reproduced
  - id: zero_db_paper
    item: fig09
    claim: Error at 0 dB over that of RL, our best baseline there, CFISTA
    published: 10
    unit: '%'
    tolerance: 10
    compare: at most
    decimals: 0
    about: method
    control: An empty image.
    verdict: not checkable
    reason: It turns on the definition of the SNR, which the paper does not give. With ours, an empty image passes too.
  - id: zero_db_auto
    item: fig09
    claim: Error at 0 dB over that of RL, our mapping
    published: 10
    unit: '%'
    tolerance: 10
    compare: at most
    decimals: 1
    about: ours
    control: An empty image.
    verdict: inconclusive
    reason: An empty image passes too.
  - id: rl_fastest
    item: fig09
    claim: RL's error grows fastest as the SNR falls
    published: true
    comparable: false
    about: setting
    verdict: not checkable
    reason: It does as a ratio. As a difference our DAMAS2, which has no smoothing filter, grows fastest. Our copy lacks the figure's axes.
  - id: fista_below_others
    item: fig09
    claim: At low SNR FISTA's error lies below those of DAMAS2 and FFT-NNLS, by this margin
    published: true
    unit: dB
    decimals: 0
    comparable: false
    about: setting
    verdict: not checkable
    reason: FISTA and FFT-NNLS are level here, but its two rivals are our reconstructions.
  - id: cbf_thick
    item: fig10
    claim: Conventional beams thicken the edges (over twice the voxels)
    published: true
    about: setting
    verdict: reproduced
  - id: even_paper
    item: fig11
    claim: Power along the edges varies least, for its mean, with CFISTA
    published: true
    about: method
    verdict: not checkable
    reason: It turns on what an iteration holds. After five the edges are still blurred, which evens them. After 190 the 2 × 2 prior spreads the echoes unevenly.
  - id: even_auto
    item: fig11
    claim: Power along the edges varies least with our mapping
    published: true
    about: ours
    verdict: reproduced
    verdict_full: differs
    reason: It does on every third slice. On all slices it comes a close second to DAMAS2, since a few voxels are much too bright.
  - id: cbf_width
    item: table2
    claim: Width, CBF
    published: 0.965
    unit: deg
    tolerance: 0.0965
    decimals: 3
    comparable: false
    about: setting
    verdict: not checkable
    reason: The paper does not define its width. Ours spans a merged pair, and one echo alone is 2.1° wide. Half of that would be near.
  - id: cbf_ssr
    item: table2
    claim: Sidelobe suppression, CBF
    published: 1.807
    unit: dB
    tolerance: 1.5
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: The paper does not say where the sidelobes begin. Our score, and probably the paper's, measures the main lobe here.
  - id: cbf_error
    item: table2
    claim: Error in dB, CBF
    published: -15.9
    unit: dB
    tolerance: 3
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: The paper does not say how it normalises. We do not rescale.
  - id: damas2_width
    item: table2
    claim: Width, DAMAS2
    published: 0.133
    unit: deg
    tolerance: 0.0133
    decimals: 3
    comparable: false
    about: setting
    verdict: not checkable
    reason: The method is our reconstruction, and the score's definition is ours.
  - id: damas2_ssr
    item: table2
    claim: Sidelobe suppression, DAMAS2
    published: 9.924
    unit: dB
    tolerance: 1.5
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: The method is our reconstruction, and the score's definition is ours.
  - id: damas2_error
    item: table2
    claim: Error in dB, DAMAS2
    published: -35.3
    unit: dB
    tolerance: 3
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: The method is our reconstruction, and the score's definition is ours.
  - id: clean_width
    item: table2
    claim: Width, CLEAN
    published: 0.095
    unit: deg
    tolerance: 0.0095
    decimals: 3
    comparable: false
    about: setting
    verdict: not checkable
    reason: The method is our reconstruction, and the score's definition is ours.
  - id: clean_ssr
    item: table2
    claim: Sidelobe suppression, CLEAN
    published: 16.037
    unit: dB
    tolerance: 1.5
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: The method is our reconstruction, and the score's definition is ours.
  - id: clean_error
    item: table2
    claim: Error in dB, CLEAN
    published: -36.3
    unit: dB
    tolerance: 3
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: The method is our reconstruction, and the score's definition is ours.
  - id: rl_width
    item: table2
    claim: Width, RL
    published: 0.315
    unit: deg
    tolerance: 0.0315
    decimals: 3
    comparable: false
    about: setting
    verdict: not checkable
    reason: The method is our reconstruction, and the score's definition is ours.
  - id: rl_ssr
    item: table2
    claim: Sidelobe suppression, RL
    published: 6.826
    unit: dB
    tolerance: 1.5
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: The method is our reconstruction, and the score's definition is ours.
  - id: rl_error
    item: table2
    claim: Error in dB, RL
    published: -33.4
    unit: dB
    tolerance: 3
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: The method is our reconstruction, and the score's definition is ours.
  - id: fista_width
    item: table2
    claim: Width, FISTA
    published: 0.287
    unit: deg
    tolerance: 0.0287
    decimals: 3
    comparable: false
    about: setting
    verdict: not checkable
    reason: The paper does not define its width.
  - id: fista_ssr
    item: table2
    claim: Sidelobe suppression, FISTA
    published: 8.785
    unit: dB
    tolerance: 1.5
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: The paper does not say where the sidelobes begin.
  - id: fista_error
    item: table2
    claim: Error in dB, FISTA
    published: -39.7
    unit: dB
    tolerance: 3
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: The paper does not say how it normalises. We do not rescale.
  - id: paper_width
    item: table2
    claim: Width, CFISTA
    published: 0.065
    unit: deg
    tolerance: 0.0065
    decimals: 3
    about: method
    control: The conventional image, emptied below the same floor.
    verdict: differs
    reason: Five iterations leave blobs. After more, the 2 × 2 prior spreads a point over four cells or more.
  - id: paper_ssr
    item: table2
    claim: Sidelobe suppression, CFISTA
    published: 40
    unit: dB
    tolerance: 1.5
    compare: at least
    decimals: 1
    about: method
    control: The conventional image, emptied below the same floor.
    verdict: not checkable
    reason: It turns on what an iteration holds. After five the main lobes are still wide. After hundreds nothing is left beside them.
  - id: paper_error
    item: table2
    claim: Error in dB, CFISTA
    published: -50.4
    unit: dB
    tolerance: 3
    compare: at most
    decimals: 1
    about: method
    control: The conventional image, emptied below the same floor.
    verdict: differs
    reason: Five iterations leave blobs. After more, the 2 × 2 prior spreads a point over four cells or more.
    central: Its error is far below that of the methods that ignore the phase.
    finding: Not with the 2 × 2 prior of the text. With a prior on single cells, the published error appears.
  - id: auto_width
    item: table2
    claim: Width, CFISTA, our mapping
    published: 0.065
    unit: deg
    tolerance: 0.0065
    decimals: 3
    comparable: false
    about: ours
    control: The conventional image, emptied below the same floor.
    verdict: not checkable
    reason: Any single lit cell has this width, which comes from our clip at −40 dB.
  - id: auto_ssr
    item: table2
    claim: Sidelobe suppression, CFISTA, our mapping
    published: 40
    unit: dB
    tolerance: 1.5
    compare: at least
    decimals: 1
    about: ours
    control: The conventional image, emptied below the same floor.
    verdict: reproduced
  - id: auto_error
    item: table2
    claim: Error in dB, CFISTA, our mapping
    published: -50.4
    unit: dB
    tolerance: 3
    compare: at most
    decimals: 1
    about: ours
    control: The conventional image, emptied below the same floor.
    verdict: reproduced
  - id: nnls_scores
    item: table2
    claim: FFT-NNLS scores 0.125°, 9.942 dB and 3.551e-5
    published: true
    comparable: false
    about: setting
    verdict: not checkable
    reason: The method is our reconstruction, and the scores' definitions are ours.
  - id: reading_error
    item: table2
    claim: Error in dB with one-cell blocks
    published: -50.4
    unit: dB
    tolerance: 3
    decimals: 1
    about: ours
    control: An empty image.
    verdict: not checkable
    reason: It matches at 190 iterations, but not at 150 or 250.
  - id: damas2_psnr
    item: table3
    claim: PSNR, DAMAS2
    published: 44.2452
    unit: dB
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: It depends on the volume and scaling, which are not stated.
  - id: nnls_psnr
    item: table3
    claim: PSNR, FFT-NNLS
    published: 45.0744
    unit: dB
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: It depends on the volume and scaling, which are not stated.
  - id: clean_psnr
    item: table3
    claim: PSNR, CLEAN
    published: 43.7297
    unit: dB
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: It depends on the volume and scaling, which are not stated.
  - id: rl_psnr
    item: table3
    claim: PSNR, RL
    published: 43.2306
    unit: dB
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: It depends on the volume and scaling, which are not stated.
  - id: fista_psnr
    item: table3
    claim: PSNR, FISTA
    published: 45.1383
    unit: dB
    decimals: 1
    comparable: false
    about: setting
    verdict: not checkable
    reason: It depends on the volume and scaling, which are not stated.
  - id: paper_psnr
    item: table3
    claim: PSNR, CFISTA
    published: 47.6228
    unit: dB
    decimals: 1
    comparable: false
    about: method
    verdict: not checkable
    reason: It depends on the volume and scaling, which are not stated.
  - id: paper_lead
    item: table3
    claim: Lead in PSNR over the best baseline, CFISTA
    published: 2.5
    unit: dB
    tolerance: 1
    compare: at least
    decimals: 1
    about: method
    control: An empty image.
    verdict: not checkable
    reason: It turns on what an iteration holds, and on the scaling. The lead needs hundreds of iterations, and is lost if each volume is scaled to its peak.
    central: It gives the best image of a target in three dimensions.
    finding: Only after hundreds of iterations, and only if the images are not rescaled. The paper leaves the scaling open.
  - id: auto_lead
    item: table3
    claim: Lead in PSNR over the best baseline, our mapping
    published: 2.5
    unit: dB
    tolerance: 1
    compare: at least
    decimals: 1
    about: ours
    control: An empty image.
    verdict: reproduced
  - id: damas2_time
    item: table3
    claim: Time of DAMAS2 over FISTA's, by FFT
    published: 0.506
    timing: true
    about: setting
    verdict: measured
  - id: nnls_time
    item: table3
    claim: Time of FFT-NNLS over FISTA's, by FFT
    published: 1.495
    timing: true
    about: setting
    verdict: measured
  - id: clean_time
    item: table3
    claim: Time of CLEAN over FISTA's, by FFT
    published: 0.014
    timing: true
    about: setting
    verdict: measured
  - id: rl_time
    item: table3
    claim: Time of RL over FISTA's, by FFT
    published: 1.007
    timing: true
    about: setting
    verdict: measured
  - id: paper_time
    item: table3
    claim: Time of the paper's method (190 iterations) over FISTA's, by FFT
    published: 0.514
    timing: true
    about: ours
    verdict: measured
  - id: auto_time
    item: table3
    claim: Time of our mapping over FISTA's, by FFT
    published: 0.514
    timing: true
    about: ours
    verdict: measured
  - id: cluster_helps
    item: table3
    claim: 'The cluster prior improves the image: PSNR with 2 × 2 blocks over that with one-cell blocks'
    published: true
    unit: dB
    tolerance: 1
    decimals: 1
    about: method
    verdict: inconclusive
    reason: The two priors are within 1 dB of each other, after 5 iterations and after 190.
  - id: five_time
    item: table3
    claim: Time of CFISTA (5 iterations) over FISTA's, by FFT
    published: 0.514
    timing: true
    about: method
    verdict: measured
  - id: reading_lead
    item: table3
    claim: Lead in PSNR on the cube with one-cell blocks
    published: 2.5
    unit: dB
    tolerance: 1
    compare: at least
    decimals: 1
    about: ours
    control: An empty image.
    verdict: reproduced
