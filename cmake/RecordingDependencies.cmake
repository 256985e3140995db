# The C libraries with which the client reads recordings, as the target boresight::codecs. The
# installed package includes this file too. Debian gives most of them no CMake package.

if(NOT TARGET boresight::codecs)
  add_library(boresight::codecs INTERFACE IMPORTED GLOBAL)
  foreach(_boresight_library bz2 expat lz4 png sqlite3 tiff turbojpeg z zstd)
    find_library(BORESIGHT_${_boresight_library}_LIBRARY ${_boresight_library} REQUIRED)
    target_link_libraries(boresight::codecs INTERFACE ${BORESIGHT_${_boresight_library}_LIBRARY})
  endforeach()
endif()
