boresight_library(api
  SOURCES access_service.cc amend.cc calibration_service.cc capture_service.cc checks.cc
          fleet_pages.cc fleet_service.cc gate.cc job_service.cc paging.cc resolve.cc services.cc
          solvable.cc
  PUBLIC boresight::jobs gRPC::grpc++
  PRIVATE boresight::convert boresight::core boresight::history boresight::log boresight::metrics
          boresight::reporting boresight::services boresight::status)
