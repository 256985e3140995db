# What the server and a worker both need to talk.
boresight_library(channel SOURCES channel.cc PUBLIC boresight::base)

boresight_library(jobs
  SOURCES call_worker.cc damage.cc janitor.cc painter.cc past.cc picture_writer.cc run_job.cc
          scheduler.cc worker_process.cc
  PUBLIC boresight::channel boresight::store
  PRIVATE boresight::history boresight::log boresight::metrics)
