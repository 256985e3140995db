boresight_library(box
  SOURCES clicks.cc cloud_cuboid.cc cloud_evidence.cc corner.cc corner_search.cc cuboid.cc
          find_in_cloud.cc find_in_image.cc find_predicted.cc find_unguided.cc image_fit.cc
          outline_search.cc three_planes.cc
  PUBLIC boresight::targets
  PRIVATE OpenCv)
