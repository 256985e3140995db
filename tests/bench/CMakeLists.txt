set(boresight_profile solver)

foreach(name accuracy_bench advice_bench stages_bench unguided_bench)
  boresight_program(${name} SOURCES ${name}.cc LIBRARIES boresight::core boresight::sim fmt::fmt)
endforeach()

boresight_program(station_bench
  SOURCES station_bench.cc
  LIBRARIES boresight::core boresight::drift boresight::sim fmt::fmt)

boresight_program(large_images
  SOURCES large_images.cc LIBRARIES boresight::formats boresight::parallel boresight::sim fmt::fmt OpenCv)

boresight_program(readers_bench
  SOURCES readers_bench.cc
  LIBRARIES boresight::formats boresight::sample_files fmt::fmt)

set(boresight_profile service)

boresight_program(load_bench
  SOURCES load_bench.cc
  LIBRARIES boresight::e2e_support boresight::services boresight::store SQLiteCpp)
add_dependencies(load_bench boresight-server)

boresight_program(checks_bench
  SOURCES checks_bench.cc
  LIBRARIES boresight::e2e_support boresight::store SQLiteCpp)
add_dependencies(checks_bench boresight-server)

boresight_program(long_recording SOURCES long_recording.cc LIBRARIES boresight::performance)
