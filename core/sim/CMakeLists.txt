boresight_library(sim
  SOURCES box_pair.cc instruments.cc recording.cc scene.cc
  PUBLIC boresight::formats
  PRIVATE boresight::box yaml-cpp OpenCv)
