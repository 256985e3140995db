boresight_program(accuracy_bench
  SOURCES accuracy_bench.cc
  LIBRARIES boresight::core boresight::sim fmt::fmt)
