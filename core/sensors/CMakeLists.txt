# A camera model is one file in lenses/; see lens.h.
file(GLOB lens_sources CONFIGURE_DEPENDS lenses/*.cc)
list(TRANSFORM lens_sources REPLACE "^.*/([a-z0-9_]+)\\.cc$" "LENS(\\1)\n" OUTPUT_VARIABLE lens_list)
string(JOIN "" lens_list ${lens_list})
file(CONFIGURE OUTPUT lens_list.inc CONTENT "${lens_list}")

boresight_library(sensors
  SOURCES camera.cc lens.cc lens_difference.cc lens_terms.cc point_cloud.cc radial_tangential.cc
          range_view.cc ray_origin.cc scan_lines.cc scan_traits.cc stereo.cc ${lens_sources}
  PUBLIC boresight::geometry
  PRIVATE fmt::fmt)
target_include_directories(boresight_sensors PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
