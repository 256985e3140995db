# `./dev test` installs Chromium, and what package.json names.
foreach(name calls lidar pages poses)
  add_test(NAME Dashboard.${name} COMMAND node ${name}_test.js
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(Dashboard.${name} PROPERTIES
    ENVIRONMENT BUILD_DIR=${PROJECT_BINARY_DIR} TIMEOUT 300)
endforeach()
