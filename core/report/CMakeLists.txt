boresight_library(report
  SOURCES overlay.cc
  PUBLIC boresight::sensors
  PRIVATE OpenCv)
