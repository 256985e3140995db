cmake_minimum_required(VERSION 3.25)
project(Boresight VERSION 0.1.0 LANGUAGES C CXX)

# Inside another project, the defaults give the client library and nothing else.
option(BORESIGHT_SERVER "Build the server, its solver and the simulator" ${PROJECT_IS_TOP_LEVEL})
option(BORESIGHT_INSTALL "Add rules for cmake --install" ${PROJECT_IS_TOP_LEVEL})
option(BORESIGHT_WERROR "Treat compiler warnings as errors" ${PROJECT_IS_TOP_LEVEL})
option(BORESIGHT_JOIN "Use unity builds and precompiled headers" ON)
option(BORESIGHT_STATIC_GRPC "Put gRPC and protobuf into the command, which then starts sooner"
  ${BORESIGHT_SERVER})
option(BORESIGHT_FUZZ "Add the libFuzzer programs, which need Clang" OFF)
set(BORESIGHT_SANITIZE "" CACHE STRING "What to give Clang's -fsanitize, such as address,undefined")

# A fuzzer compiles several libraries' files itself, with flags of its own.
if(BORESIGHT_FUZZ)
  set(BORESIGHT_JOIN OFF)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Toolchain.cmake)
endif()
include(cmake/Targets.cmake)

if(BORESIGHT_SERVER)
  add_subdirectory(core)
endif()

# Outside the solver, the time goes on the network, the disk and the libraries. The code is
# position-independent because a vehicle may link the client into a plugin, such as a ROS component.
find_package(fmt REQUIRED GLOBAL)
find_package(Protobuf REQUIRED GLOBAL)
find_package(gRPC CONFIG REQUIRED GLOBAL)
boresight_define_profile(service OPTIMISE -O1 OPTIONS -fPIC
  HEADERS <fmt/format.h> <google/protobuf/generated_message_reflection.h> <google/protobuf/map_entry.h>
          <google/protobuf/map_field_inl.h> <google/protobuf/timestamp.pb.h> <grpcpp/grpcpp.h>
  LIBRARIES fmt::fmt gRPC::grpc++)
set(boresight_profile service)
add_subdirectory(proto)
add_subdirectory(base)
add_subdirectory(client)
if(BORESIGHT_SERVER)
  add_subdirectory(server)
  add_subdirectory(tools)
endif()

if(PROJECT_IS_TOP_LEVEL AND BORESIGHT_SERVER)
  include(CTest)
  if(BUILD_TESTING)
    add_subdirectory(tests)
  endif()
endif()

if(BORESIGHT_INSTALL)
  include(cmake/Install.cmake)
  if(PROJECT_IS_TOP_LEVEL)
    include(cmake/Packages.cmake)
  endif()
endif()
