#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "core/targets/detector.h"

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

  // What LookIn and LookAsPredicted find counts from the next call of this, in the captures' order.
  void Collect();

  // The readings of one thing have the same `object`. Several threads may ask at once.
  std::vector<Hypothesis> Propose(int shot, int camera) const;
  void Keep(int shot, int sensor, std::vector<Hypothesis> readings);  // Of one thing.

  // The sensor to grow the rig from: the reference, unless it has seen nothing yet.
  int Root() const;

  // Of all the shots. None may be asked for while another thread is looking.
  const Finds& finds() const;
  const std::vector<Hypothesis>& hypotheses() const { return finds().hypotheses; }
  const std::map<Key, std::string>& excuses() const { return finds().excuses; }

 private:
  struct State {
    FindsByShot by_shot;
    Finds all;
    std::atomic<bool> gathered = false;
    std::mutex gathering;
  };

  const Inputs& inputs_;
  // The finders point into it, wherever the search is moved.
  std::shared_ptr<State> state_ = std::make_shared<State>();
  std::vector<std::shared_ptr<Finder>> finders_;
};

}  // namespace boresight
