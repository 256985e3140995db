boresight_library(report
  SOURCES cloud_agreement.cc corner_errors.cc level_sweeps.cc slit_errors.cc
          edge_agreement.cc overlay.cc plan_view.cc visibility.cc
  PUBLIC boresight::sensors
  PRIVATE boresight::targets OpenCv fmt::fmt)
