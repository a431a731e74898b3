version: 1
chapter: welcome
profile: default
parameters: {}
