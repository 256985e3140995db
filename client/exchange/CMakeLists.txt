# Other tools' descriptions of a vehicle: reading them for an import, and writing results into them.
boresight_library(exchange
  SOURCES apollo.cc autoware.cc camera_infos.cc formats.cc import.cc kalibr.cc kitti.cc legend.cc
          nuscenes.cc opencv.cc placement.cc ros2.cc source.cc static_transforms.cc text_file.cc
          transforms.cc urdf.cc write_back.cc xacro.cc xacro_scope.cc
  PUBLIC boresight::client boresight::recording)
