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

// A survey with a LiDAR measures what it can see, in case the tape was misread by this share.
constexpr double kSurveyedScaleSigma = 0.02;

// Control points are good to a millimetre in five metres. Their scale shows only in how far a
// camera moves between places, beside a range sensor.
constexpr Prior kControlPointsPrior = {0.0002, kFreeScaleSigma, Hold::kUnlessRejected};

std::vector<Prior> ScalePriors(const Rig& rig, int index) {
  const TargetModel& target = rig.targets[index];
  if (target.IsControlField() && !std::ranges::all_of(rig.sensors, &Rig::Sensor::is_camera))
    return std::vector(3, kControlPointsPrior);
  const StationPrior::Entry* surveyed = rig.station.Find(index);
  const bool is_to_be_measured =
      rig.is_survey && target.is_fixed && target.IsSolid() &&
      std::ranges::any_of(rig.sensors, [](const auto& s) { return !s.is_camera && !s.is_scanner; });
  std::vector<Prior> priors;
  for (int k = 0; k < 3; ++k) {
    const double measured = target.measured_lengths[k];
    if (surveyed != nullptr && surveyed->has_size) {
      priors.push_back({kFreeScaleSigma * measured});  // The station's prior has its size.
      continue;
    }
    const double sigma =
        is_to_be_measured ? kSurveyedScaleSigma : kTapeMeasureSigmaM / target.size_m[k];
    priors.push_back({sigma * measured, kFreeScaleSigma * measured});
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
    nuisance.SetBlock({Quantity::kTargetScale, i}, ScalePriors(rig, i));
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
