boresight_library(sim
  SOURCES box_pair.cc instruments.cc recorder.cc recording.cc scene.cc van.cc
  PUBLIC boresight::formats
  PRIVATE boresight::box yaml-cpp OpenCv)
