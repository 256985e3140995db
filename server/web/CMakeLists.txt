find_package(PkgConfig REQUIRED)
pkg_check_modules(Http REQUIRED IMPORTED_TARGET libmicrohttpd gnutls)

set(dashboard ${CMAKE_CURRENT_SOURCE_DIR}/dashboard)
file(GLOB_RECURSE files RELATIVE ${dashboard} CONFIGURE_DEPENDS
  dashboard/*.css dashboard/*.html dashboard/*.js dashboard/*.svg)
list(TRANSFORM files PREPEND ${dashboard}/ OUTPUT_VARIABLE paths)
set(embed ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
add_custom_command(OUTPUT dashboard_files.cc
  COMMAND ${CMAKE_COMMAND} -DROOT=${dashboard} "-DFILES=${files}" -DOUT=dashboard_files.cc -P ${embed}
  DEPENDS ${embed} ${paths} VERBATIM)
boresight_library(dashboard SOURCES ${CMAKE_CURRENT_BINARY_DIR}/dashboard_files.cc)

boresight_library(web
  SOURCES caching.cc connections.cc dashboard.cc downloads.cc gateway.cc guards.cc http_server.cc
          routes.cc
  PUBLIC boresight::api
  PRIVATE boresight::dashboard boresight::log boresight::metrics boresight::services
          boresight::status PkgConfig::Http)
