#pragma once

#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "core/inputs.h"
#include "core/solve/association.h"
#include "core/solve/finding.h"

namespace boresight {

// Looks for the job's targets in its captures, and keeps what was found and why the rest was not.
class Search {
 public:
  explicit Search(const Inputs& inputs) : inputs_(inputs) {}

  // Finds what one capture shows by itself, with its hints.
  void LookIn(int shot, int sensor);

  const std::vector<Sighting>& sightings() const { return sightings_; }

  // Findings on each capture that gave nothing of use, and each hinted target that it lacks.
  std::vector<Finding> Explain(const Association& association) const;

 private:
  void LookInCloud(int shot, int sensor);
  void LookInImage(int shot, int sensor);
  void Keep(int shot, int sensor, std::vector<Sighting> found);
  Finding NotFound(int shot, int sensor, int target) const;

  const Inputs& inputs_;
  std::vector<Sighting> sightings_;
  std::map<std::tuple<int, int, int>, std::string> why_none_;  // By shot, sensor and target.
};

}  // namespace boresight
