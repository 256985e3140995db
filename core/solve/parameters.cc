#include "core/solve/parameters.h"

namespace boresight {

EdgeBlocks::EdgeBlocks(const NuisanceParameters& nuisance, int sensor)
    : rays_per_shift(&RaysOnEdge::rays_per_aperture),
      silhouette_shift{Quantity::kBeamDivergenceRad, sensor} {
  if (const BlockId focal{Quantity::kFocalScale, sensor}; nuisance.Has(focal)) {
    ray_shift = focal;
    rays_per_shift = &RaysOnEdge::rays_per_focal;
    silhouette_shift.quantity = Quantity::kEdgeShiftPx;
  } else if (const BlockId aperture{Quantity::kBeamApertureM, sensor}; nuisance.Has(aperture)) {
    ray_shift = aperture;
  }
}

}  // namespace boresight
