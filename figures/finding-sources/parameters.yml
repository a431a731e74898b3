version: 1
chapter: finding-sources
profile: default
parameters: {trials: 10, seed: 1}
