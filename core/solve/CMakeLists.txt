boresight_library(solve
  SOURCES adjustment.cc assessment.cc association.cc covariance.cc departures.cc distortion.cc
          edge_cost.cc estimator.cc evidence.cc noise.cc observations.cc outliers.cc pairing.cc
          plain_residuals.cc point_cost.cc range_summary.cc rig.cc settlement.cc
  PUBLIC boresight::geometry
  PRIVATE boresight::parallel Ceres::ceres fmt::fmt)
