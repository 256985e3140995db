# What several kinds of target share. Each kind has a folder and a library of its own.
boresight_library(targets
  SOURCES cloud_edge.cc image_edge.cc
  PUBLIC boresight::sensors boresight::solve)

add_subdirectory(box)
