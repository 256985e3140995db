# What several kinds of target share. Each kind has a folder and a library of its own.
boresight_library(targets
  SOURCES camera_rays.cc cloud_edge.cc edge_map.cc flat_ranges.cc image_edge.cc
          lens_resection.cc line_drawing.cc resection.cc scan_segments.cc seeds.cc shape_search.cc
          straight_runs.cc
  PUBLIC boresight::parallel boresight::sensors boresight::solve
  PRIVATE OpenCv)

add_subdirectory(board)
add_subdirectory(body)
add_subdirectory(box)
add_subdirectory(field)
add_subdirectory(pairs)
add_subdirectory(spots)
