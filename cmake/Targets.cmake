# The three kinds of target in this project. Includes are written from the repository's root.

include(${CMAKE_CURRENT_LIST_DIR}/Profiles.cmake)

function(boresight_configure target)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${BORESIGHT_WERROR}>:-Werror>)
  boresight_apply_profile(${target})
endfunction()

# boresight_library(name SOURCES ... [PUBLIC libraries...] [PRIVATE libraries...])
# makes the static library boresight::name.
function(boresight_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  add_library(boresight_${name} STATIC ${ARG_SOURCES})
  add_library(boresight::${name} ALIAS boresight_${name})
  boresight_configure(boresight_${name})
  target_link_libraries(boresight_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
endfunction()

# boresight_program(name SOURCES ... LIBRARIES ...) makes bin/name.
function(boresight_program name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  boresight_configure(${name})
  target_link_libraries(${name} PRIVATE ${ARG_LIBRARIES})
endfunction()

# boresight_test(name SOURCES ... LIBRARIES ...) registers each GoogleTest case with CTest.
function(boresight_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  boresight_program(${name} SOURCES ${ARG_SOURCES} LIBRARIES ${ARG_LIBRARIES} GTest::gmock_main)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  set(timeout_s 300)
  if(BORESIGHT_SANITIZE)
    set(timeout_s 3000)
  endif()
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    PROPERTIES TIMEOUT ${timeout_s})
endfunction()
