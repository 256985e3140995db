find_package(utf8cpp REQUIRED)

boresight_library(formats
  SOURCES cloud_writers.cc decode.cc image_codecs.cc inspect.cc intrinsics_file.cc packed_cloud.cc pcd.cc ply.cc
          point_tables.cc ray_table_file.cc scan_table.cc table.cc table_header.cc table_row.cc table_rows.cc
          text.cc text_cloud.cc
  PUBLIC boresight::sensors
  PRIVATE fmt::fmt yaml-cpp PNG::PNG PkgConfig::TurboJpeg PkgConfig::Lzf utf8cpp)
