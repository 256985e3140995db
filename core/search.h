#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/find/finder.h"

namespace boresight {

// Looks for all the job's targets in its captures. Finder says what each step is for.
class Search {
 public:
  using Key = Finds::Key;

  explicit Search(const Inputs& inputs);

  void LookIn(int shot, int sensor);
  std::optional<Intrinsics> GuessLens(int camera);
  void LookAcrossShots(const Association& so_far);
  void LookAsPredicted(int shot, int camera, const Association& so_far);

  // The sensor to grow the rig from: the reference, unless it has seen nothing yet.
  int Root() const;

  const std::vector<Sighting>& sightings() const { return finds_->sightings; }
  const std::map<Key, std::string>& excuses() const { return finds_->excuses; }
  const Finds& finds() const { return *finds_; }
  Finds& finds() { return *finds_; }

 private:
  const Inputs& inputs_;
  // The finders point to it, wherever the search is moved.
  std::shared_ptr<Finds> finds_ = std::make_shared<Finds>();
  std::vector<std::shared_ptr<Finder>> finders_;
};

}  // namespace boresight
