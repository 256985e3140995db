find_package(PkgConfig REQUIRED)
find_package(PNG REQUIRED)
pkg_check_modules(Codecs REQUIRED IMPORTED_TARGET libturbojpeg liblzf)

boresight_library(sample_files
  SOURCES samples/cameras.cc samples/clouds.cc samples/images.cc
  PUBLIC Eigen3::Eigen
  PRIVATE fmt::fmt PNG::PNG PkgConfig::Codecs PkgConfig::Tiff)

boresight_test(formats_test
  SOURCES cloud_files_test.cc clouds_test.cc image_files_test.cc image_messages_test.cc images_test.cc
          intrinsics_test.cc pcl_files_test.cc point_tables_test.cc ray_table_test.cc
          return_fields_test.cc scan_table_test.cc
  LIBRARIES boresight::base boresight::formats boresight::sample_files boresight::sim OpenCv PclIo PNG::PNG)
