# What several kinds of target share. Each kind has a folder and a library of its own.
boresight_library(targets
  SOURCES cloud_edge.cc edge_map.cc image_edge.cc seeds.cc
  PUBLIC boresight::sensors boresight::solve
  PRIVATE OpenCv)
target_compile_options(boresight_targets PRIVATE -fopenmp-simd)

add_subdirectory(body)
add_subdirectory(box)
