set(boresight_profile solver)

foreach(name accuracy_bench advice_bench stages_bench unguided_bench)
  boresight_program(${name} SOURCES ${name}.cc LIBRARIES boresight::core boresight::sim fmt::fmt)
endforeach()

boresight_program(station_bench
  SOURCES station_bench.cc
  LIBRARIES boresight::core boresight::drift boresight::sim fmt::fmt)

# PCL's registration is slow to compile, so it has a file of its own, which edits seldom touch.
boresight_import(PclRegistration pcl/pcl_config.h "pcl-1.15;pcl-1.14;pcl-1.13"
  pcl_registration pcl_filters pcl_search pcl_kdtree pcl_common)
boresight_program(gicp_bench
  SOURCES gicp.cc gicp_bench.cc
  LIBRARIES boresight::core boresight::sim fmt::fmt PclRegistration)
set_target_properties(gicp_bench PROPERTIES UNITY_BUILD OFF)
# GCC 12 misjudges a load in Eigen that PCL's templates make.
set_source_files_properties(gicp.cc PROPERTIES COMPILE_OPTIONS -Wno-array-bounds)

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
