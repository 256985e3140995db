find_package(CLI11 REQUIRED)

boresight_library(cli
  SOURCES event_commands.cc export_commands.cc files.cc more_shots.cc report_command.cc
          init/command.cc init/draft.cc init/kinds.cc init/layout.cc init/names.cc init/survey.cc
          init/topics.cc
          check_tables.cc columns.cc commands.cc comparison_table.cc evaluation_table.cc
          evidence_tables.cc finding_list.cc fleet_commands.cc fleet_tables.cc interrupt.cc
          listings.cc pictures.cc progress.cc result_table.cc shot_list.cc talk.cc
          inspect.cc inspection_table.cc layout_tables.cc station_commands.cc station_tables.cc
          exchange_flags.cc import_command.cc target_command.cc write_back_command.cc
  PUBLIC boresight::client
  PRIVATE boresight::exchange boresight::recording yaml-cpp)

# Loading these as 46 shared libraries takes as long as a tenth of a small job. The archives stand
# after every library that uses them, and before the shared ones, which --as-needed then drops.
if(BORESIGHT_STATIC_GRPC AND PROJECT_IS_TOP_LEVEL AND NOT BORESIGHT_SANITIZE)
  find_library(GRPC_ARCHIVE libgrpc.a REQUIRED)
  cmake_path(GET GRPC_ARCHIVE PARENT_PATH folder)
  file(GLOB archives ${folder}/libabsl_*.a)
  foreach(name grpc++ grpc gpr upb address_sorting protobuf)
    list(APPEND archives ${folder}/lib${name}.a)
  endforeach()
  foreach(name cli exchange client services status base messages)
    list(PREPEND archives $<TARGET_FILE:boresight_${name}>)
  endforeach()
  set(static_grpc -Wl,--start-group ${archives} -Wl,--end-group)
endif()

boresight_program(boresight
  SOURCES command_line.cc file_flags.cc fleet_flags.cc job_flags.cc main.cc station_flags.cc
  LIBRARIES ${static_grpc} boresight::cli CLI11::CLI11 gRPC::gpr)
target_compile_definitions(boresight PRIVATE BORESIGHT_VERSION="${PROJECT_VERSION}")
