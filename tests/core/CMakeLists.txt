set(boresight_profile solver_tests)

find_package(PNG REQUIRED)

add_subdirectory(formats)

# The parts of the solver.
boresight_test(core_test
  SOURCES new_kind_test.cc parallel_test.cc
          geometry/geometry_test.cc geometry/polygon_test.cc geometry/projection_test.cc
          history/drift_test.cc
          render/render_test.cc
          sensors/camera_test.cc sensors/cloud_test.cc sensors/colour_sampler_test.cc
          solve/association_test.cc solve/costs_test.cc solve/estimator_test.cc solve/nuisance_test.cc
          targets/board_test.cc targets/box_test.cc targets/field_test.cc targets/spots_test.cc
  LIBRARIES boresight::base boresight::core boresight::drift boresight::sim Ceres::ceres fmt::fmt
            OpenCv PclIo PNG::PNG)

boresight_test(processors_test
  SOURCES processors_test.cc LIBRARIES boresight::base boresight::parallel)

# Whole jobs.
boresight_test(pipeline_test
  SOURCES advice_test.cc bad_job_test.cc bad_target_test.cc board_pair_test.cc body_test.cc
          box_pair_test.cc camera_inputs_test.cc checkerboard_test.cc consistency_test.cc
          control_field_test.cc laser_spots_test.cc mistakes_test.cc
          pitfalls_test.cc point_pairs_test.cc principal_point_test.cc real_lidar_test.cc
          scene_test.cc unguided_test.cc vehicle_test.cc
  LIBRARIES boresight::base boresight::core boresight::sample_files boresight::sim fmt::fmt)

# Stations, from boards that are measured with no image.
boresight_test(ideal_station_test
  SOURCES station/ideal_station.cc station/layout_test.cc station/solver_test.cc
  LIBRARIES boresight::assess boresight::drift fmt::fmt)

boresight_test(lenses_test SOURCES lenses_test.cc LIBRARIES boresight::core boresight::sim)

# How a station's targets, its room and a control field's markers are found.
boresight_test(station_search_test
  SOURCES station_clouds_test.cc unclicked_field_test.cc
  LIBRARIES boresight::core boresight::sim)

# Coded patterns, holes and prints in intensity.
boresight_test(coded_test
  SOURCES coded_boards_test.cc targets/codes_test.cc
  LIBRARIES boresight::core boresight::sim AprilTag Aruco OpenCv)

# Stored calibrations against new captures.
boresight_test(evaluation_test
  SOURCES comparison_test.cc evaluation_test.cc
  LIBRARIES boresight::core boresight::sim)

boresight_import(UrdfDom urdf_parser/urdf_parser.h urdfdom urdfdom_model)
find_package(yaml-cpp REQUIRED)
boresight_test(exports_test
  SOURCES exports/cameras_test.cc exports/poses_test.cc
  LIBRARIES boresight::exports boresight::test_support OpenCv UrdfDom yaml-cpp)

# The simulated station, and the body frame, the advice and the pictures there.
boresight_test(at_station_test
  SOURCES render/station_plan_test.cc station_advice_test.cc station_body_test.cc
          station_sim_test.cc
  LIBRARIES boresight::core boresight::exports boresight::sim)
