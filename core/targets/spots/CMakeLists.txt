boresight_library(spots
  SOURCES fan.cc first_poses.cc frame.cc paper_errors.cc spot_image.cc tying.cc
  PUBLIC boresight::targets
  PRIVATE OpenCv)
