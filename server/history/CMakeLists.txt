boresight_library(history
  SOURCES carry_over.cc check.cc compare.cc findings.cc mountings.cc pixel_errors.cc relate.cc
  PUBLIC boresight::base
  PRIVATE boresight::drift boresight::solve)
