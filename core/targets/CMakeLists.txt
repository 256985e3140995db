# A kind of target is a folder here, and a line of kinds.cc.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
boresight_library(targets
  SOURCES ${sources}
  PUBLIC boresight::features boresight::inputs
  PRIVATE fmt::fmt OpenCv)

# The two largest kinds are translation units of their own, so that an edit recompiles less.
set_target_properties(boresight_targets PROPERTIES UNITY_BUILD_MODE GROUP)
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP other)
foreach(kind board box)
  file(GLOB of_kind ${kind}/*.cc)
  set_source_files_properties(${of_kind} PROPERTIES UNITY_GROUP ${kind})
endforeach()
