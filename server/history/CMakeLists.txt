boresight_library(history
  SOURCES carry_over.cc check.cc compare.cc findings.cc pixel_errors.cc relate.cc
  PUBLIC boresight::base
  PRIVATE boresight::convert boresight::drift boresight::solve)
