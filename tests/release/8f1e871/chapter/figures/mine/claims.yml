version: 1
title: A made-up paper
items:
  fig01: The pattern
  table1: The array
claims:
  - {id: sidelobe, item: fig01, claim: The highest sidelobe., published: -13.3, unit: dB,
     tolerance: 0.5, decimals: 1, verdict: reproduced}
  - {id: low, item: fig01, claim: It is low., published: -20, compare: at most, tolerance: 1,
     verdict: differs, verdict_full: differs, reason: There is no taper.}
  - {id: high, item: fig01, claim: It is high., published: -20, compare: at least, tolerance: 0,
     verdict: reproduced}
  - {id: even, item: table1, claim: The count is even., published: true, verdict: reproduced}
  - {id: apart, item: fig01, claim: Another array's level., published: -9, comparable: false,
     verdict: not checkable, reason: The array is not given.}
  - {id: blank, item: table1, claim: The spacing., verdict: not checkable, reason: It is blank.}
  - {id: seconds, item: table1, claim: The run time., published: 2, unit: s, timing: true,
     verdict: measured}
