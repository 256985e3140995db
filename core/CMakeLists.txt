include(${PROJECT_SOURCE_DIR}/cmake/CoreDependencies.cmake)

# Below every other library.
boresight_library(parallel SOURCES parallel.cc)

add_subdirectory(geometry)
add_subdirectory(sensors)
add_subdirectory(formats)
add_subdirectory(exports)
add_subdirectory(solve)
add_subdirectory(history)
add_subdirectory(sim)

# These folders include each other, so they are one library.
file(GLOB_RECURSE sources assess/*.cc features/*.cc inputs/*.cc render/*.cc scene/*.cc search/*.cc
  targets/*.cc)
boresight_library(core
  SOURCES evaluation.cc pipeline.cc ${sources}
  PUBLIC boresight::formats boresight::parallel boresight::solve
  PRIVATE OpenCv fmt::fmt)
