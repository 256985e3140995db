include(${PROJECT_SOURCE_DIR}/cmake/CoreDependencies.cmake)

# Below every other library.
boresight_library(parallel SOURCES parallel.cc)

add_subdirectory(geometry)
add_subdirectory(sensors)
add_subdirectory(formats)
add_subdirectory(exports)
add_subdirectory(solve)
add_subdirectory(history)
add_subdirectory(targets)
add_subdirectory(report)
add_subdirectory(sim)

# The pipeline: the only library that knows every kind of target.
boresight_library(core
  SOURCES beam_pictures.cc body.cc body_survey.cc camera_inputs.cc capture_pictures.cc detections.cc
          evaluation.cc inputs.cc job.cc job_targets.cc lenses.cc missing.cc orientations.cc
          outlines.cc overlay_pictures.cc picture_series.cc pictures.cc pipeline.cc plan.cc require.cc
          rig_targets.cc scene_checks.cc search.cc unguided.cc verdict.cc
          advice/advise.cc advice/foresight.cc advice/ideal_evidence.cc advice/places.cc
          find/board_finder.cc find/board_lens.cc find/box_finder.cc find/field_finder.cc
          find/finder.cc find/flat_things.cc find/pairs_finder.cc find/spots_finder.cc
  PUBLIC boresight::formats boresight::solve
  PRIVATE boresight::board boresight::body boresight::box boresight::field boresight::pairs
          boresight::report boresight::spots fmt::fmt)
