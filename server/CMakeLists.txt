find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)

boresight_library(log SOURCES log.cc PRIVATE boresight::base gRPC::gpr spdlog::spdlog)

add_subdirectory(store)
add_subdirectory(jobs)
add_subdirectory(worker)
add_subdirectory(api)

boresight_program(boresight-server
  SOURCES main.cc serve.cc
  LIBRARIES boresight::api boresight::log boresight::worker CLI11::CLI11 gRPC::grpc++_reflection)
target_compile_definitions(boresight-server PRIVATE BORESIGHT_VERSION="${PROJECT_VERSION}")
