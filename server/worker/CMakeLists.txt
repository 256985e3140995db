boresight_library(worker
  SOURCES solver.cc worker_main.cc
  PUBLIC boresight::base
  PRIVATE boresight::channel boresight::convert boresight::core OpenCv)
