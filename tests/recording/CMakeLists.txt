boresight_library(bag_writers
  SOURCES bag_writer.cc messages.cc
  PUBLIC boresight::recording boresight::codecs)
boresight_library(performance SOURCES performance.cc PUBLIC boresight::bag_writers boresight::sim)

boresight_test(recording_test
  SOURCES containers_test.cc drive_test.cc frames_test.cc job_test.cc messages_test.cc
          moments_test.cc
  LIBRARIES boresight::bag_writers boresight::client boresight::sample_files boresight::sim
            boresight::test_support)

boresight_test(recorded_capture_test
  SOURCES calibration_test.cc
  LIBRARIES boresight::e2e_support boresight::performance)
add_dependencies(recorded_capture_test boresight boresight-server)

# Debian's Python, which has rosbag. `./dev test` installs that, and what package.json names.
add_test(NAME Recording.foreign COMMAND ${BORESIGHT_PYTHON} -B -m unittest -v foreign_test
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(Recording.foreign PROPERTIES
  ENVIRONMENT "BUILD_DIR=${PROJECT_BINARY_DIR};PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/deploy"
  TIMEOUT 300)
