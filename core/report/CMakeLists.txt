boresight_library(report
  SOURCES cloud_agreement.cc cloud_view.cc corner_errors.cc level_sweeps.cc slit_errors.cc
          edge_agreement.cc edge_odds.cc folds.cc overlay.cc plan_view.cc residual_plot.cc visibility.cc
  PUBLIC boresight::sensors
  PRIVATE boresight::targets OpenCv fmt::fmt)
