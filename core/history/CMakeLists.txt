boresight_library(drift
  SOURCES drift.cc uncertain_pose.cc
  PUBLIC boresight::geometry)
