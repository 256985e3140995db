find_package(CLI11 REQUIRED)

boresight_library(cli
  SOURCES commands.cc evaluation_table.cc finding_list.cc interrupt.cc listings.cc pictures.cc
          progress.cc result_table.cc shot_list.cc
  PUBLIC boresight::client)

boresight_program(boresight SOURCES main.cc LIBRARIES boresight::cli CLI11::CLI11)
target_compile_definitions(boresight PRIVATE BORESIGHT_VERSION="${PROJECT_VERSION}")
