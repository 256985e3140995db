boresight_library(jobs
  SOURCES call_worker.cc channel.cc janitor.cc past.cc run_job.cc scheduler.cc worker_process.cc
  PUBLIC boresight::store
  PRIVATE boresight::history boresight::log boresight::metrics)
