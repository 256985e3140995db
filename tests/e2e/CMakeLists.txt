# gRPC's own health and reflection services, as any outside client would know them.
find_path(GRPC_PROTO_DIR grpc/health/v1/health.proto PATHS /usr/share/grpc-proto REQUIRED)
set(standard_services grpc/health/v1/health.proto grpc/reflection/v1alpha/reflection.proto)
boresight_proto_library(standard_services ROOT ${GRPC_PROTO_DIR}
  MESSAGES ${standard_services} SERVICES ${standard_services} PUBLIC gRPC::grpc++)

boresight_test(e2e_test
  SOURCES cli_test.cc evaluate_test.cc library_test.cc private_server_test.cc programs.cc
          recovery_test.cc recordings_test.cc scene.cc wire_test.cc
  LIBRARIES boresight::client boresight::services boresight::sim boresight::standard_services
            boresight::test_support)
target_compile_definitions(e2e_test PRIVATE
  BORESIGHT_CLI="$<TARGET_FILE:boresight>" BORESIGHT_SERVER="$<TARGET_FILE:boresight-server>")
add_dependencies(e2e_test boresight boresight-server)
