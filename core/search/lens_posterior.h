#pragma once

#include <optional>

#include "core/solve/adjustment.h"

namespace boresight {

// A change of a lens, as the adjustment's nuisance parameters have it.
struct LensUpdate {
  double focal = 0;
  LensVector terms = LensVector::Zero();
  LensTerms free = {};  // The terms that are free from then on.
};

// What an adjustment with every term free says of one lens. It is a Gaussian, so each poorer lens
// can be had without solving again.
class LensPosterior {
 public:
  LensPosterior(const Adjustment& all_free, int camera, Intrinsics lens);

  // With the terms that are free `now`, and any more that the data clearly support. fy comes free
  // of fx only if they differ by more than `least_aspect`.
  LensUpdate Supported(const LensTerms& now, double least_aspect) const;

  // With just these terms.
  LensUpdate With(const LensTerms& free) const;

  // If that lens is a pinhole that folds over inside its image: the likeliest that does not, with
  // one more term held. Nothing if it does not fold, or if the data rule out every such lens.
  std::optional<LensUpdate> Unfolded(const LensTerms& free) const;

 private:
  Intrinsics lens_;
  // Over the focal scale and then the terms.
  Eigen::MatrixXd information_;
  Eigen::VectorXd gradient_;
};

// The scale of the focal length, less one, that a Quantity::kFocalScale stands for. The adjustment
// moves the rays in proportion to that value, whereas they move as the inverse of the focal length.
double FocalChangeOf(double focal_scale);

}  // namespace boresight
