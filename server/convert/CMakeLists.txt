boresight_library(convert
  SOURCES job.cc mountings.cc result.cc sequence_findings.cc source.cc targets.cc
  PUBLIC boresight::base boresight::drift boresight::formats
  PRIVATE boresight::blob_path boresight::solve boresight::worker)
target_compile_definitions(boresight_convert PRIVATE BORESIGHT_VERSION="${PROJECT_VERSION}")
