#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "core/scene/pair_fit.h"
#include "core/scene/surfels.h"
#include "core/solve/pose_prior.h"

namespace boresight {

// What two range sensors show of one shot. The denser is a.
struct SurfaceShot {
  std::shared_ptr<SurfelMap> a;
  std::vector<SurfaceNode> b;
  int shot = 0;
};

struct SurfaceOptions {
  std::optional<PosePrior> prior;  // On a_from_b.
  bool moving = false;
  bool is_placed = false;  // The prior is a measured pose, so one start is enough.
  // Whether at such an a_from_b the sensors would see through each other's points. It is only asked
  // of poses that no prior led to. Without it, none are sought.
  std::function<bool(const Pose&)> is_contradicted = {};
};

// Fits a_from_b so that b's returns lie on a's surfaces. The shared values are the two range
// offsets. Returns nothing unless the surfaces match.
std::optional<PairFit> AlignSurfaces(const std::vector<SurfaceShot>& shots,
                                     const SurfaceOptions& options);

}  // namespace boresight
