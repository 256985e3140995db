# A vehicle's program. It links an installed Boresight, or else builds the client library from git.
cmake_minimum_required(VERSION 3.25)
project(Vehicle LANGUAGES CXX)

set(BORESIGHT_GIT_URL "" CACHE STRING "Where to fetch Boresight from, if it is not installed")
set(BORESIGHT_GIT_TAG main CACHE STRING "Which of its commits")

if(BORESIGHT_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(Boresight GIT_REPOSITORY ${BORESIGHT_GIT_URL} GIT_TAG ${BORESIGHT_GIT_TAG})
  FetchContent_MakeAvailable(Boresight)
else()
  find_package(Boresight 0.1 REQUIRED)
endif()

add_executable(vehicle vehicle.cc)
target_link_libraries(vehicle PRIVATE boresight::client)
