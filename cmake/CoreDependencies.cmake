# The solver's libraries, as imported targets, so that their headers count as system headers.

find_package(PkgConfig REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE GLOBAL)
find_package(fmt REQUIRED GLOBAL)
find_package(yaml-cpp REQUIRED)
find_package(PNG REQUIRED)
find_package(nanoflann 1.4 REQUIRED)
find_package(Ceres 2.1 REQUIRED GLOBAL)
pkg_check_modules(TurboJpeg REQUIRED IMPORTED_TARGET libturbojpeg)
pkg_check_modules(Lzf REQUIRED IMPORTED_TARGET liblzf)

# PCL's and OpenCV's own package files pull in VTK, Qt and every module. This takes only the
# libraries named.
function(boresight_import target header suffixes)
  find_path(${target}_INCLUDE_DIR ${header} PATH_SUFFIXES ${suffixes} REQUIRED)
  add_library(${target} INTERFACE IMPORTED GLOBAL)
  target_include_directories(${target} INTERFACE ${${target}_INCLUDE_DIR})
  foreach(library IN LISTS ARGN)
    find_library(${library}_LIBRARY ${library} REQUIRED)
    target_link_libraries(${target} INTERFACE ${${library}_LIBRARY})
  endforeach()
endfunction()

set(pcl_folders pcl-1.15 pcl-1.14 pcl-1.13)
boresight_import(PclConsensus pcl/pcl_config.h "${pcl_folders}" pcl_sample_consensus pcl_common)
boresight_import(PclIo pcl/pcl_config.h "${pcl_folders}" pcl_io pcl_common)
boresight_import(OpenCv opencv2/core.hpp opencv4 opencv_calib3d opencv_features2d opencv_imgproc opencv_core)
boresight_import(AprilTag apriltag/apriltag.h "" apriltag)
boresight_import(Haru hpdf.h "" hpdf)
# Only the dictionaries are used. The shared library's package would bring all of OpenCV's extra
# modules, and VTK, on to every server.
boresight_import(Aruco opencv2/aruco.hpp opencv4 libopencv_aruco.a)
target_link_libraries(Aruco INTERFACE OpenCv)
