boresight_library(body
  SOURCES boards.cc footprint.cc ground.cc surface.cc
  PUBLIC boresight::targets)
