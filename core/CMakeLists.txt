include(${PROJECT_SOURCE_DIR}/cmake/CoreDependencies.cmake)

add_subdirectory(geometry)
add_subdirectory(sensors)
add_subdirectory(formats)
add_subdirectory(solve)
add_subdirectory(targets)
add_subdirectory(report)
add_subdirectory(sim)

# The pipeline: the only library that knows all the others.
boresight_library(core
  SOURCES body.cc body_survey.cc inputs.cc job.cc missing.cc pictures.cc pipeline.cc plan.cc
          scene_checks.cc search.cc verdict.cc
  PUBLIC boresight::formats boresight::solve
  PRIVATE boresight::body boresight::box boresight::report fmt::fmt)
