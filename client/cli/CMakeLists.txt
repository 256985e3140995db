find_package(CLI11 REQUIRED)

boresight_library(cli
  SOURCES commands.cc interrupt.cc listings.cc pictures.cc progress.cc result_table.cc
  PUBLIC boresight::client)

boresight_program(boresight SOURCES main.cc LIBRARIES boresight::cli CLI11::CLI11)
target_compile_definitions(boresight PRIVATE BORESIGHT_VERSION="${PROJECT_VERSION}")
