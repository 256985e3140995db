#pragma once

#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "core/inputs.h"
#include "core/solve/association.h"

namespace boresight {

// Looks for the job's boxes in its captures, and keeps what was found and why the rest was not.
class Search {
 public:
  using Key = std::tuple<int, int, int>;  // Shot, sensor and target.

  explicit Search(const Inputs& inputs) : inputs_(inputs) {}

  // Finds what one capture shows by itself, with its hints.
  void LookIn(int shot, int sensor);

  // Finds the boxes that nobody clicked in an image, where the other sensors' sightings and the
  // expected mounting put them.
  void LookAsPredicted(int shot, int camera, const Association& so_far);

  // The sensor to grow the rig from: the reference, unless it has seen nothing yet.
  int Root() const;

  const std::vector<Sighting>& sightings() const { return sightings_; }
  // For everything that was looked for: what to tell the user if it was not found.
  const std::map<Key, std::string>& excuses() const { return excuses_; }

 private:
  void LookInCloud(int shot, int sensor);
  void LookAtClicks(int shot, int camera);
  const std::vector<Vector2>* FindClicks(int shot, int camera, int target) const;
  void Keep(int shot, int sensor, std::vector<Sighting> found);

  const Inputs& inputs_;
  std::vector<Sighting> sightings_;
  std::map<Key, std::string> excuses_;
};

}  // namespace boresight
