version: 1
chapter: speed
profile: default
parameters: {}
