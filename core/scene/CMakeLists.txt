boresight_library(scene
  SOURCES centre_evidence.cc chain_corners.cc cloud_agreement.cc contrast_scores.cc creases.cc
          edge_agreement.cc edge_alignment.cc edge_problem.cc
          edge_odds.cc edge_points.cc edge_search.cc fit_uncertainty.cc edge_image.cc line_labels.cc
          mixture_fit.cc pair_fit.cc plane_voting.cc scan_grid.cc scene_features.cc scene_odds.cc
          shot_motion.cc structures.cc surface_alignment.cc surfels.cc wall_feet.cc
  PUBLIC boresight::inputs
  PRIVATE nanoflann::nanoflann OpenCv)
