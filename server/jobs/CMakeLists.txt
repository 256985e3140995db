boresight_library(jobs
  SOURCES channel.cc inspector.cc run_job.cc scheduler.cc worker_process.cc
  PUBLIC boresight::store
  PRIVATE boresight::log)
