boresight_library(board
  SOURCES border.cc checker_grid.cc cloud_evidence.cc cloud_outline.cc crossings.cc find_checkerboard.cc
          find_in_cloud.cc find_in_image.cc find_unguided.cc flat_pose.cc image_outline.cc patches.cc
          plane_match.cc saddles.cc scanned_vertices.cc shape.cc
  PUBLIC boresight::targets
  PRIVATE OpenCv)
