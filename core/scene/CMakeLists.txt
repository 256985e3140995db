boresight_library(scene
  SOURCES cloud_agreement.cc creases.cc edge_agreement.cc edge_odds.cc scene_odds.cc
  PUBLIC boresight::inputs)
