boresight_library(worker
  SOURCES adopt.cc solver.cc worker_main.cc
  PUBLIC boresight::base
  PRIVATE boresight::channel boresight::convert boresight::core boresight::targets OpenCv)
