boresight_program(accuracy_bench
  SOURCES accuracy_bench.cc
  LIBRARIES boresight::core boresight::sim fmt::fmt)

boresight_program(load_bench
  SOURCES load_bench.cc
  LIBRARIES boresight::e2e_support boresight::services boresight::store SQLiteCpp)
add_dependencies(load_bench boresight-server)
