#pragma once

#include <string>
#include <vector>

#include "core/job.h"
#include "core/pipeline.h"
#include "core/result.h"

namespace boresight {

// How far an edge that a range sensor found lands from the same edge in an image.
struct EdgeError {
  int shot = 0;        // Counted from 1.
  std::string target;  // Empty for an edge of the surroundings.
  std::string range_sensor;
  std::string camera;
  double distance_m = 0;  // From the range sensor.
  double error_px = 0;
};

// The errors of one pair of sensors on one target, over a span of distances.
struct ErrorBand {
  std::string target;
  std::string range_sensor;
  std::string camera;
  double from_m = 0;
  double to_m = 0;
  int edges = 0;
  double mean_px = 0;
  double sigma_px = 0;
};

struct Evaluation {
  std::vector<EdgeError> edges;
  std::vector<ErrorBand> bands;
  std::vector<Finding> findings;  // On the shots that gave no edge, and on EXIF rotations.
  Result fit = {};                // The poses that the surroundings alone give.
};

// Measures a stored calibration against new captures: on slit boxes or wall corners if the job has
// them, and otherwise on the edges of the surroundings. Each sensor's pose is its `previous`.
// Throws InputError for a bad job or an unreadable source.
Evaluation EvaluateCalibration(const Job& job);
// The same. With Detail::kAll, the fit has pictures.
Evaluation EvaluateCalibration(const Job& job, Detail detail);

}  // namespace boresight
