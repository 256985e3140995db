boresight_library(geometry
  SOURCES plane.cc pose.cc registration.cc sequential_ransac.cc statistics.cc
  PUBLIC Eigen3::Eigen
  PRIVATE PclConsensus)
