boresight_library(inputs
  SOURCES camera_set.cc capture_cache.cc inputs.cc job_variants.cc require.cc
          sensor_validation.cc
  PUBLIC boresight::formats boresight::solve
  PRIVATE fmt::fmt)
