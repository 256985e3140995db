#include "core/solve/priors.h"

#include <algorithm>

#include "core/sensors/lidar_model.h"

namespace boresight {
namespace {

using Hold = Prior::Hold;

// A small range offset or focal error is held at zero. Fitting it would move the poses, and the
// vehicle would go on using the stated value.
constexpr Prior kRangeOffsetPrior = {kRangeOffsetSigmaM, 0.1, Hold::kUnlessRejected};
constexpr Prior kStatedFocalPrior = {0.0015, 0.1, Hold::kUnlessRejected};
constexpr Prior kEstimatedFocalPrior = {0.5};
constexpr Prior kDivergencePrior = {kWideBeam.divergence_rad / 2};
constexpr Prior kAperturePrior = {kWideBeam.aperture_m / 2};
constexpr double kTapeMeasureSigmaM = 0.0015;

// A sheet of A4 may be a millimetre from flat, and a board of a metre five. A printer's paper feed
// may be a fifth of a percent off.
constexpr Prior kWarpPrior = {0.01};
constexpr Prior kStretchPrior = {0.002};

std::vector<Prior> ScalePriors(const TargetModel& target) {
  std::vector<Prior> priors;
  for (int k = 0; k < 3; ++k) {
    const double measured = target.measured_lengths[k];
    priors.push_back(
        {kTapeMeasureSigmaM * (measured / target.size_m[k]), kFreeScaleSigma * measured});
  }
  return priors;
}

}  // namespace

std::vector<Prior> LensPriors(const Intrinsics& lens, const LensTerms& free) {
  const LensVector sigmas = TermSigmas(lens, free);
  std::vector<Prior> priors;
  for (int k = 0; k < kLensTerms; ++k)
    priors.push_back({sigmas[k], 0, free[k] ? Hold::kNever : Hold::kAlways});
  return priors;
}

void AddPrintShapes(const Rig& rig, NuisanceParameters& nuisance) {
  for (int i = 0; i < std::ssize(rig.targets); ++i) {
    if (rig.targets[i].IsPrinted())
      nuisance.SetBlock({Quantity::kPrintShape, i},
                        {kWarpPrior, kWarpPrior, kWarpPrior, kStretchPrior});
  }
}

NuisanceParameters MakeNuisanceParameters(const Rig& rig, const EstimatedLenses& lenses) {
  NuisanceParameters nuisance;
  for (int i = 0; i < std::ssize(rig.sensors); ++i) {
    if (rig.sensors[i].is_camera) {
      nuisance.SetBlock({Quantity::kFocalScale, i},
                        {lenses.contains(i) ? kEstimatedFocalPrior : kStatedFocalPrior});
      nuisance.SetBlock({Quantity::kEdgeShiftPx, i}, {EdgeShiftPrior(0)});
    } else {
      nuisance.SetBlock({Quantity::kRangeOffsetM, i}, {kRangeOffsetPrior});
      nuisance.SetBlock({Quantity::kBeamDivergenceRad, i}, {kDivergencePrior});
      nuisance.SetBlock({Quantity::kBeamApertureM, i}, {kAperturePrior});
    }
  }
  for (int i = 0; i < std::ssize(rig.targets); ++i)
    nuisance.SetBlock({Quantity::kTargetScale, i}, ScalePriors(rig.targets[i]));
  for (const auto& [camera, priors] : lenses) nuisance.SetBlock({Quantity::kLens, camera}, priors);
  if (!lenses.empty()) AddPrintShapes(rig, nuisance);
  return nuisance;
}

Prior EdgeShiftPrior(double noise_px) {
  // Blur and gamma move an edge towards its dark side by about this much.
  constexpr double kLeastSigmaPx = 0.15;
  // Edges that fit badly are usually print or rounded cardboard. Their errors share a sign, so the
  // prior widens with the noise.
  return {std::max(kLeastSigmaPx, 1.5 * noise_px), 0, Hold::kAlways};
}

}  // namespace boresight
