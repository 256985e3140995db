# gRPC's own health and reflection services, as any outside client would know them.
find_path(GRPC_PROTO_DIR grpc/health/v1/health.proto PATHS /usr/share/grpc-proto REQUIRED)
set(standard_services grpc/health/v1/health.proto grpc/reflection/v1alpha/reflection.proto)
boresight_proto_library(standard_services ROOT ${GRPC_PROTO_DIR}
  MESSAGES ${standard_services} SERVICES ${standard_services} PUBLIC gRPC::grpc++)

boresight_library(e2e_support
  SOURCES depot.cc programs.cc scene.cc
  PUBLIC boresight::client boresight::sim boresight::test_support)
# Of a template's instances, mold keeps the one that it is given first. These tests are not
# optimised, and their instances of Eigen would make the simulator ten times slower.
target_link_options(boresight_e2e_support INTERFACE
  $<TARGET_FILE:boresight_sim> $<TARGET_FILE:boresight_sensors> $<TARGET_FILE:boresight_geometry>)
target_compile_definitions(boresight_e2e_support PUBLIC
  BORESIGHT_CLI="$<TARGET_FILE:boresight>" BORESIGHT_SERVER="$<TARGET_FILE:boresight-server>")

boresight_test(e2e_test
  SOURCES access_test.cc chaos_test.cc cli_test.cc control_test.cc distrust_test.cc
          evaluate_test.cc fleet_test.cc http_test.cc library_test.cc
          limits_test.cc operations_test.cc private_server_test.cc recovery_test.cc
          recordings_test.cc tls_test.cc wire_test.cc
  LIBRARIES boresight::e2e_support boresight::services boresight::standard_services)
add_dependencies(e2e_test boresight boresight-server)

boresight_test(bay_test SOURCES add_test.cc first_use_test.cc LIBRARIES boresight::e2e_support)
add_dependencies(bay_test boresight boresight-server)

boresight_test(road_test SOURCES road_test.cc LIBRARIES boresight::e2e_support)
add_dependencies(road_test boresight boresight-server)

boresight_test(no_target_test SOURCES no_target_test.cc LIBRARIES boresight::e2e_support)
add_dependencies(no_target_test boresight boresight-server)

boresight_test(lens_commands_test SOURCES lenses_test.cc LIBRARIES boresight::e2e_support)
add_dependencies(lens_commands_test boresight boresight-server)

boresight_test(exchange_test
  SOURCES exchange_test.cc read_files_test.cc
  LIBRARIES boresight::e2e_support boresight::services boresight::status UrdfDom yaml-cpp)
add_dependencies(exchange_test boresight boresight-server)

boresight_test(station_life_test SOURCES station_test.cc LIBRARIES boresight::e2e_support)
add_dependencies(station_life_test boresight boresight-server)

boresight_test(pictures_later_test
  SOURCES pictures_later_test.cc LIBRARIES boresight::e2e_support boresight::store SQLiteCpp)
add_dependencies(pictures_later_test boresight boresight-server)
