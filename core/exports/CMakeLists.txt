boresight_library(exports
  SOURCES apollo.cc autoware.cc camera_info.cc exports.cc kalibr.cc kitti.cc legend.cc lens_loss.cc
          nuscenes.cc opencv.cc ros2.cc sheet.cc spelling.cc stereo_pair.cc urdf.cc
  PUBLIC boresight::sensors
  PRIVATE fmt::fmt)
