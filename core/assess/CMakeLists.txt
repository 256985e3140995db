boresight_library(assess
  SOURCES assess.cc assumptions.cc clutter.cc detection_report.cc exchanges.cc fit_checks.cc
          lens_checks.cc lens_messages.cc lens_report.cc level_frame.cc principal_points.cc
          rejected_lenses.cc
          messages.cc missing.cc mistakes.cc orientations.cc scene_checks.cc sensor_results.cc
          scene_findings.cc stated_frames.cc stated_lenses.cc stated_values.cc verdict.cc
          earlier_frame.cc lookalikes.cc room_planes.cc station_checks.cc station_messages.cc survey.cc
          advice/advise.cc advice/lens_advice.cc advice/planned_views.cc advice/view_predictor.cc
          advice/likeliest_map.cc advice/planned_stops.cc advice/radii.cc advice/stop_advice.cc
  PUBLIC boresight::search
  PRIVATE fmt::fmt)
