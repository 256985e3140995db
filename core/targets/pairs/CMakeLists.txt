boresight_library(pairs
  SOURCES pair_noise.cc
  PUBLIC boresight::targets)
