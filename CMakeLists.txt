cmake_minimum_required(VERSION 3.25)
project(Boresight VERSION 0.1.0 LANGUAGES C CXX)

include(cmake/Toolchain.cmake)
include(cmake/Targets.cmake)
include(CTest)

add_subdirectory(core)
add_subdirectory(proto)
add_subdirectory(client)
add_subdirectory(server)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
