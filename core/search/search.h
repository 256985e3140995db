#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/search/unguided.h"
#include "core/targets/detector.h"

namespace boresight {

struct SearchResult : SearchState {
  std::vector<UnguidedCamera> unguided = {};
};

// Is told a message, and the share of the whole job that is done. It is called on the caller's
// thread.
using SearchProgress = std::function<void(double fraction, const std::string& message)>;

// The job's sensors and these targets, as the solver knows them.
Rig MakeRig(const Inputs& inputs, const Targets& targets);

// Finds the targets in the captures, and which detections are of the same object. The two
// alternate, as in guided matching: what is associated so far says where to look next.
SearchResult DetectAndAssociate(const Inputs& inputs, const Targets& targets,
                                const SearchProgress& report);

// The same from other cameras than the job's own, such as with more lenses free.
SearchResult DetectAndAssociate(const Inputs& inputs, const Targets& targets,
                                const CameraSet& cameras, const SearchProgress& report);

}  // namespace boresight
