find_package(PkgConfig REQUIRED)
pkg_check_modules(Http REQUIRED IMPORTED_TARGET libmicrohttpd gnutls)

boresight_library(web
  SOURCES gateway.cc http_server.cc routes.cc
  PUBLIC boresight::api
  PRIVATE boresight::log boresight::metrics boresight::services boresight::status PkgConfig::Http)
