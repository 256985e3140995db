boresight_library(worker
  SOURCES from_proto.cc payload.cc sequence_findings.cc solver.cc targets.cc to_proto.cc
          worker_main.cc
  PUBLIC boresight::base
  PRIVATE boresight::blob_path boresight::channel boresight::core boresight::history OpenCv)
target_compile_definitions(boresight_worker PRIVATE BORESIGHT_VERSION="${PROJECT_VERSION}")
