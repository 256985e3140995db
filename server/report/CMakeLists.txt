set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report.css)
file(READ report.css style)
file(CONFIGURE OUTPUT report_css.inc CONTENT "R\"css(@style@)css\"\n" @ONLY)

boresight_library(reporting
  SOURCES checks.cc dossier.cc evidence.cc export.cc fleet_csv.cc html.cc pictures.cc poses.cc
          provenance.cc report.cc sensors.cc
  PUBLIC boresight::store
  PRIVATE boresight::convert boresight::exports boresight::history OpenSSL::Crypto)
target_include_directories(boresight_reporting PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
