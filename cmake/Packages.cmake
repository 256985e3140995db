# The Debian packages that `./dev package` builds: one for each component of Install.cmake.

set(BORESIGHT_MAINTAINER "Boresight" CACHE STRING "The Debian packages' maintainer")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT ${BORESIGHT_MAINTAINER})
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Calibration of vehicles' LiDARs and cameras")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
# Whatever the builder's umask.
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_CLIENT_PACKAGE_NAME boresight-client)
set(CPACK_DEBIAN_CLIENT_DESCRIPTION "The boresight command, for vehicles and operators.")
set(CPACK_DEBIAN_CLIENT_PACKAGE_SUGGESTS boresight-server)

# The command holds these, and their licences ask for this.
if(BORESIGHT_STATIC_GRPC)
  foreach(library absl grpc protobuf)
    install(FILES /usr/share/doc/lib${library}-dev/copyright DESTINATION share/doc/boresight-client
      RENAME copyright.${library} OPTIONAL COMPONENT client EXCLUDE_FROM_ALL)
  endforeach()
endif()

set(CPACK_DEBIAN_DEV_PACKAGE_NAME libboresight-dev)
set(CPACK_DEBIAN_DEV_DESCRIPTION "The C++ client library, its CMake package and the .proto files.")
set(CPACK_DEBIAN_DEV_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEV_PACKAGE_SHLIBDEPS OFF)
# gRPC's CMake package does not load without its compiler plugins.
string(JOIN ", " CPACK_DEBIAN_DEV_PACKAGE_DEPENDS
  libfmt-dev libgrpc++-dev libprotobuf-dev libssl-dev libyaml-cpp-dev protobuf-compiler-grpc
  libbz2-dev libexpat1-dev liblz4-dev libpng-dev libsqlite3-dev libtiff-dev libturbojpeg0-dev
  libzstd-dev zlib1g-dev)

if(BORESIGHT_SERVER)
  # These belong outside any prefix, so only the package has them.
  install(FILES deploy/server.yaml deploy/server.env DESTINATION /etc/boresight
    COMPONENT service EXCLUDE_FROM_ALL)
  install(FILES deploy/boresight-server.service DESTINATION /lib/systemd/system
    COMPONENT service EXCLUDE_FROM_ALL)
  # Debian's Ceres is linked statically, and its licence asks for this.
  install(FILES /usr/share/doc/libceres-dev/copyright DESTINATION /usr/share/doc/boresight-server
    RENAME copyright.ceres OPTIONAL COMPONENT service EXCLUDE_FROM_ALL)
  # The dashboard holds Debian's three.js, whose licence asks the same.
  install(FILES /usr/share/doc/libjs-three/copyright DESTINATION /usr/share/doc/boresight-server
    RENAME copyright.three COMPONENT service EXCLUDE_FROM_ALL)
  set(CPACK_COMPONENT_SERVER_GROUP daemon)
  set(CPACK_COMPONENT_SERVICE_GROUP daemon)

  set(CPACK_DEBIAN_DAEMON_PACKAGE_NAME boresight-server)
  set(CPACK_DEBIAN_DAEMON_DESCRIPTION "The server, its systemd unit and its settings.")
  set(CPACK_DEBIAN_DAEMON_PACKAGE_DEPENDS "ca-certificates, openssl (>= 3), passwd")
  set(CPACK_DEBIAN_DAEMON_PACKAGE_RECOMMENDS boresight-client)
  set(CPACK_DEBIAN_DAEMON_PACKAGE_CONTROL_STRICT_PERMISSION ON)
  set(control ${PROJECT_SOURCE_DIR}/deploy/debian)
  set(CPACK_DEBIAN_DAEMON_PACKAGE_CONTROL_EXTRA
    ${control}/conffiles ${control}/postinst ${control}/postrm ${control}/prerm)
endif()

include(CPack)
