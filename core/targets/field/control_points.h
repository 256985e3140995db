#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/job.h"

namespace boresight::field {

// A control field in metres, right-handed, and about its points' centroid, because the survey's own
// origin may be on the other side of a country.
struct ControlPoints {
  // Reads the survey. Throws InputError.
  explicit ControlPoints(const ControlField& stated);

  std::vector<std::string> ids;
  std::map<std::string, size_t> indices;  // By id.
  std::vector<Vector3> points_m;
  std::vector<Plane> walls;
};

}  // namespace boresight::field
