include(${PROJECT_SOURCE_DIR}/cmake/RecordingDependencies.cmake)

boresight_library(recording
  SOURCES bag_folder.cc calm.cc calm_times.cc camera_info.cc changes.cc decompressor.cc drive.cc
          file.cc frames.cc glimpse.cc glimpse_images.cc glimpse_tiff.cc landmarks.cc mcap.cc
          moments.cc mounts.cc recording.cc ros1_bag.cc ros_messages.cc sqlite_bag.cc
          sqlite_salvage.cc stream.cc survey.cc tally.cc track.cc urdf.cc xml.cc
  PUBLIC boresight::base
  PRIVATE boresight::codecs yaml-cpp)
