boresight_library(history
  SOURCES carry_over.cc check.cc check_series.cc common_scale.cc compare.cc findings.cc
          judgement.cc layouts.cc lenses.cc pixel_errors.cc pooling.cc relate.cc
  PUBLIC boresight::base
  PRIVATE boresight::convert boresight::drift boresight::solve)
