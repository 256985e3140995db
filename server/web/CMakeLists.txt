find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Http REQUIRED IMPORTED_TARGET libmicrohttpd gnutls)

set(dashboard ${CMAKE_CURRENT_SOURCE_DIR}/dashboard)
file(GLOB_RECURSE files RELATIVE ${dashboard} CONFIGURE_DEPENDS
  dashboard/*.css dashboard/*.html dashboard/*.js dashboard/*.svg)
list(TRANSFORM files PREPEND ${dashboard}/ OUTPUT_VARIABLE paths)
include(${PROJECT_SOURCE_DIR}/cmake/Three.cmake)
list(APPEND files ${three_files})
list(APPEND paths ${three_paths})
set(embed ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
add_custom_command(OUTPUT dashboard_files.cc
  COMMAND ${CMAKE_COMMAND} -DFUNCTION=DashboardFiles "-DFILES=${files}" "-DPATHS=${paths}"
          -DOUT=dashboard_files.cc -P ${embed}
  DEPENDS ${embed} ${paths} VERBATIM)
boresight_library(dashboard SOURCES ${CMAKE_CURRENT_BINARY_DIR}/dashboard_files.cc)

set(proto_root ${PROJECT_SOURCE_DIR}/proto)
file(GLOB protos CONFIGURE_DEPENDS ${proto_root}/boresight/v1/*.proto)
add_custom_command(OUTPUT descriptor_files.cc BYPRODUCTS api.binpb
  COMMAND protobuf::protoc -I${proto_root} --include_imports --include_source_info
          --descriptor_set_out=api.binpb ${protos}
  COMMAND ${CMAKE_COMMAND} -DFUNCTION=DescriptorFiles -DFILES=api.binpb -DPATHS=api.binpb
          -DOUT=descriptor_files.cc -P ${embed}
  DEPENDS ${embed} ${protos} VERBATIM)
boresight_library(descriptors SOURCES ${CMAKE_CURRENT_BINARY_DIR}/descriptor_files.cc)

boresight_library(web
  SOURCES bodies.cc caching.cc connections.cc dashboard.cc dispatch.cc downloads.cc forward.cc
          gateway.cc guards.cc http_server.cc lingering.cc openapi.cc routes.cc schemas.cc
          slow_calls.cc status.cc tls_credentials.cc urls.cc
  PUBLIC boresight::api
  PRIVATE boresight::dashboard boresight::descriptors boresight::log boresight::metrics
          boresight::services boresight::status nlohmann_json::nlohmann_json PkgConfig::Http)
target_compile_definitions(boresight_web PRIVATE BORESIGHT_VERSION="${PROJECT_VERSION}")
