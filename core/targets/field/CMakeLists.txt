boresight_library(field
  SOURCES corner_pose.cc markers.cc photograph.cc walls.cc
  PUBLIC boresight::targets)
