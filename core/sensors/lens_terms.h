#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/sensors/camera.h"

// The ways in which an estimate may change a lens, whatever its model.
namespace boresight {

// The changes to a lens other than of its focal length: the relative change of fy alone, the
// changes of cx and cy in focal lengths, and those of its model's LensEstimation::terms.
constexpr int kLensTerms = 11;
constexpr int kFirstDistortionTerm = 3;
using LensVector = Eigen::Vector<double, kLensTerms>;
using LensTerms = std::array<bool, kLensTerms>;  // A choice among them.

// In place of a model's name: the one that predicts held-out corners best.
constexpr const char* kAutoModel = "auto";

// The names under which models can be estimated, the most widely supported first.
std::vector<std::string> EstimableModels();

// Lenses of a named model with which to start a fit. They have the image size and the principal
// point of `like`, and its scale at that point. None for a model that cannot be estimated.
std::vector<Intrinsics> StartingLenses(const std::string& model, const Camera& like);

// The same lens, with at least as many coefficients as an estimate of its model has. Nothing if
// its model cannot be estimated.
std::optional<Intrinsics> AsEstimable(Intrinsics lens);

// The sets of terms that may be free together, the smallest first. Each has the principal point,
// and none has fy apart from fx.
std::vector<LensTerms> TermSets(const Intrinsics& lens);

// The smallest of those sets that could have given the lens, with fy if that differs from fx.
LensTerms TermsInUse(const Intrinsics& lens);

// The priors on a change of each term. They are zero for a term that the lens lacks.
LensVector TermSigmas(const Intrinsics& lens, const LensTerms& free);

// The lens with its focal lengths scaled by 1 + `focal`, and its other terms changed.
Intrinsics Changed(Intrinsics lens, double focal, const LensVector& terms);

// The same as a camera, or nothing if the change makes it invalid.
std::optional<Camera> TryChanged(const Intrinsics& lens, double focal, const LensVector& terms);

}  // namespace boresight
