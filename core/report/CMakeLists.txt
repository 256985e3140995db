boresight_library(report
  SOURCES cloud_agreement.cc edge_agreement.cc overlay.cc plan_view.cc visibility.cc
  PUBLIC boresight::sensors
  PRIVATE OpenCv fmt::fmt)
