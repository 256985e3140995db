# A kind of target is a folder here, and a line of kinds.cc.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
boresight_library(targets
  SOURCES ${sources}
  PUBLIC boresight::features boresight::inputs
  PRIVATE fmt::fmt OpenCv)

