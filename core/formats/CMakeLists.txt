find_package(utf8cpp REQUIRED)
pkg_check_modules(Tiff REQUIRED IMPORTED_TARGET GLOBAL libtiff-4>=4.5)
pkg_check_modules(Expat REQUIRED IMPORTED_TARGET GLOBAL expat)

boresight_library(formats
  SOURCES any_point_table.cc cloud_builder.cc cloud_writers.cc decode.cc float_cloud.cc foreign_formats.cc image_codecs.cc
          inspect.cc intrinsics_file.cc orientation.cc packed_cloud.cc packed_image.cc pcd.cc plain_images.cc
          ply.cc point_tables.cc raster.cc ray_table_file.cc return_fields.cc
          scan_table.cc table.cc table_header.cc
          table_row.cc table_rows.cc table_units.cc text.cc text_cloud.cc tiff.cc
          intrinsics/choice.cc intrinsics/entry.cc intrinsics/kalibr.cc intrinsics/matrices.cc
          intrinsics/plain_text.cc intrinsics/syntax.cc intrinsics/xml.cc
  PUBLIC boresight::sensors
  PRIVATE fmt::fmt yaml-cpp PNG::PNG PkgConfig::Expat PkgConfig::Tiff PkgConfig::TurboJpeg PkgConfig::Lzf
          utf8cpp)
