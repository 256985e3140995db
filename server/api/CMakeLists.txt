boresight_library(api
  SOURCES calibration_service.cc capture_service.cc checks.cc job_service.cc paging.cc services.cc
  PUBLIC boresight::jobs gRPC::grpc++
  PRIVATE boresight::log boresight::services boresight::status boresight::worker)
