#include "core/solve/parameters.h"

namespace boresight {

EdgeBlocks::EdgeBlocks(const NuisanceParameters& nuisance, int sensor)
    : ray_shift{Quantity::kBeamApertureM, sensor},
      rays_per_shift(&RaysOnEdge::rays_per_aperture),
      silhouette_shift{Quantity::kBeamDivergenceRad, sensor} {
  if (!nuisance.Has({Quantity::kFocalScale, sensor})) return;
  ray_shift.quantity = Quantity::kFocalScale;
  rays_per_shift = &RaysOnEdge::rays_per_focal;
  silhouette_shift.quantity = Quantity::kEdgeShiftPx;
}

}  // namespace boresight
