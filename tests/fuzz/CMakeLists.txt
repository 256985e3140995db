# boresight_fuzz(group SOURCES ... LIBRARIES ... [INSTRUMENT files...] [EXTERNAL libraries...])
# takes SOURCES that define fuzz::Targets().
#
# In an ordinary build it makes the property tests GROUP_properties_test, which link LIBRARIES and
# EXTERNAL. With BORESIGHT_FUZZ it makes the libFuzzer program bin/fuzz_GROUP instead. That links only
# EXTERNAL, and compiles the project's files under INSTRUMENT itself, with the sanitizers.
function(boresight_fuzz group)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES;INSTRUMENT;EXTERNAL" ${ARGN})
  if(NOT BORESIGHT_FUZZ)
    boresight_test(${group}_properties_test
      SOURCES ${ARG_SOURCES} LIBRARIES fuzz_properties ${ARG_LIBRARIES} ${ARG_EXTERNAL})
    return()
  endif()
  list(TRANSFORM ARG_INSTRUMENT PREPEND ${PROJECT_SOURCE_DIR}/)
  file(GLOB instrumented CONFIGURE_DEPENDS ${ARG_INSTRUMENT})
  boresight_program(fuzz_${group}
    SOURCES libfuzzer_main.cc ${ARG_SOURCES} ${instrumented} LIBRARIES ${ARG_EXTERNAL})
  set(sanitizers -fsanitize=fuzzer,address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(fuzz_${group} PRIVATE ${sanitizers} -O1 -gline-tables-only
    -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS -w)
  target_link_options(fuzz_${group} PRIVATE ${sanitizers})
  add_dependencies(fuzzers fuzz_${group})
endfunction()

if(BORESIGHT_FUZZ)
  add_custom_target(fuzzers)
else()
  add_library(fuzz_properties OBJECT properties.cc)
  boresight_configure(fuzz_properties)
  target_link_libraries(fuzz_properties PUBLIC GTest::gtest)
  # Only so that the compiler and clang-tidy see it.
  add_library(fuzz_main OBJECT libfuzzer_main.cc)
  boresight_configure(fuzz_main)
endif()

find_package(PkgConfig REQUIRED)
find_package(PNG REQUIRED)
find_package(utf8cpp REQUIRED)
find_package(yaml-cpp REQUIRED)
pkg_check_modules(Codecs REQUIRED IMPORTED_TARGET libturbojpeg liblzf)

boresight_fuzz(formats
  SOURCES formats.cc
  LIBRARIES boresight::formats boresight::sample_files
  INSTRUMENT core/formats/*.cc core/formats/intrinsics/*.cc core/geometry/pose.cc
             core/geometry/statistics.cc
             core/sensors/point_cloud.cc core/sensors/stereo.cc tests/core/formats/samples/*.cc
  EXTERNAL Eigen3::Eigen fmt::fmt yaml-cpp utf8cpp PNG::PNG PkgConfig::Codecs PkgConfig::Tiff
           PkgConfig::Expat)

set(bag_writers tests/recording/bag_writer.cc tests/recording/messages.cc)
boresight_fuzz(recordings
  SOURCES recordings.cc
  LIBRARIES boresight::bag_writers
  INSTRUMENT client/recording/*.cc base/descriptor.cc base/text.cc ${bag_writers}
  EXTERNAL boresight::codecs boresight::sample_files fmt::fmt utf8cpp yaml-cpp)

boresight_fuzz(job_files
  SOURCES job_files.cc
  LIBRARIES boresight::bag_writers boresight::client
  INSTRUMENT client/job_file/*.cc client/local_file.cc client/rotation.cc ${bag_writers}
  EXTERNAL boresight::codecs boresight::recording yaml-cpp)

boresight_fuzz(descriptions
  SOURCES descriptions.cc
  LIBRARIES boresight::exchange
  INSTRUMENT client/exchange/*.cc client/job_file/*.cc client/local_file.cc client/rotation.cc
             client/recording/frames.cc client/recording/mounts.cc client/recording/urdf.cc
             client/recording/xml.cc
  EXTERNAL boresight::codecs boresight::recording yaml-cpp)

pkg_check_modules(Microhttpd REQUIRED IMPORTED_TARGET libmicrohttpd)
boresight_fuzz(http_requests
  SOURCES http_requests.cc
  LIBRARIES boresight::web
  INSTRUMENT server/web/caching.cc server/web/gateway.cc server/web/guards.cc server/web/urls.cc
             base/address.cc base/messages.cc base/text.cc
  EXTERNAL boresight::status PkgConfig::Microhttpd utf8cpp)
