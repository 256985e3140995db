boresight_library(geometry
  SOURCES least_squares.cc linear_algebra.cc plane.cc polygon.cc pose.cc projection.cc registration.cc
          sequential_ransac.cc statistics.cc thinning.cc
  PUBLIC Eigen3::Eigen
  PRIVATE Ceres::ceres PclConsensus)
