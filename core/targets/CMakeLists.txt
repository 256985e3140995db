# A kind of target is a folder here, and a line of kinds.cc.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
boresight_library(targets
  SOURCES ${sources}
  PUBLIC boresight::features boresight::inputs
  PRIVATE fmt::fmt AprilTag Aruco OpenCv)

# The largest folders are translation units of their own, so that an edit recompiles less.
set_target_properties(boresight_targets PROPERTIES UNITY_BUILD_MODE GROUP)
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP other)
foreach(folder board board/codes board/face box)
  file(GLOB in_folder ${folder}/*.cc)
  get_filename_component(group ${folder} NAME)
  set_source_files_properties(${in_folder} PROPERTIES UNITY_GROUP ${group})
endforeach()
