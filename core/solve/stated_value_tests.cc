#include "core/solve/stated_value_tests.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/solve/noise.h"
#include "core/solve/priors.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

// What the data alone say of the nuisance parameters, with the poses marginalised. It is a
// Gaussian, so that each prior can be tried without solving again.
class NuisanceLikelihood {
 public:
  explicit NuisanceLikelihood(const Adjustment& free) {
    const NuisanceParameters& nuisance = free.parameters.nuisance;
    const Eigen::VectorXd sigmas = nuisance.FreeSigmas();
    for (int i = 0; i < sigmas.size(); ++i) {
      if (sigmas[i] > 0) free_.push_back(i);
    }
    information_ = InverseSymmetric(Submatrix(free.nuisance_covariance, free_));
    Eigen::VectorXd values(free_.size());
    for (int i = 0; i < values.size(); ++i) values[i] = nuisance.values()[free_[i]];
    information_vector_ = information_ * values;
    for (int i = 0; i < values.size(); ++i) information_(i, i) -= 1 / Square(sigmas[free_[i]]);
  }

  // The covariance under a prior covariance.
  Eigen::MatrixXd Posterior(Eigen::MatrixXd prior) const {
    SetSubmatrix(prior, free_, FreePosterior(prior));
    return prior;
  }

  // The least chi-squared of data and prior together, up to a constant.
  double Cost(const Eigen::MatrixXd& prior) const {
    const Eigen::VectorXd mean = FreePosterior(prior) * information_vector_;
    return -information_vector_.dot(mean);
  }

 private:
  Eigen::MatrixXd FreePosterior(const Eigen::MatrixXd& prior) const {
    return InverseSymmetric(information_ + InverseSymmetric(Submatrix(prior, free_)));
  }

  std::vector<int> free_;  // The values that can vary at all. The rest of this is over those.
  Eigen::MatrixXd information_;
  Eigen::VectorXd information_vector_;
};

Eigen::MatrixXd PriorCovariance(const NuisanceParameters& nuisance, const Rejections& rejections) {
  return DiagonalCovariance(nuisance.PriorSigmas(rejections));
}

// The prior, with a target free to change its size but not its shape.
Eigen::MatrixXd WithFreeScale(Eigen::MatrixXd prior, const NuisanceParameters& nuisance,
                              const BlockId& scale) {
  prior(nuisance.Span(scale), nuisance.Span(scale)).array() += Square(kFreeScaleSigma);
  return prior;
}

struct RejectionTrial {
  Rejections rejections;
  double drop = 0;  // In chi-squared.
};

// Each way to reject one more block, the most significant first.
std::vector<RejectionTrial> TryEachBlock(const Adjustment& free,
                                         const NuisanceLikelihood& likelihood,
                                         const Rejections& rejections) {
  const NuisanceParameters& nuisance = free.parameters.nuisance;
  const Eigen::MatrixXd prior = PriorCovariance(nuisance, rejections);
  const double before = likelihood.Cost(prior);
  std::vector<RejectionTrial> trials;
  for (const NuisanceParameters::Block& block : nuisance.blocks()) {
    if (!block.IsTested() || Contains(rejections, block.id)) continue;
    Rejections more = rejections;
    more.push_back(block.id);
    double after = likelihood.Cost(PriorCovariance(nuisance, more));
    if (block.id.quantity == Quantity::kTargetScale) {
      // Either each length is wrong by itself, or all are by one factor.
      after = std::min(after + thresholds::kDropForTwoMoreValues,
                       likelihood.Cost(WithFreeScale(prior, nuisance, block.id)));
    }
    // Dividing by the jackknife's variance ratio lets disagreement between shots lower the
    // significance.
    trials.push_back({more, (before - after) / JackknifeRatio(free, block.id)});
  }
  std::ranges::stable_sort(trials, std::greater(), &RejectionTrial::drop);
  return trials;
}

}  // namespace

TestedValues TestStatedValues(const Adjustment& free, const Matters& matters) {
  const NuisanceLikelihood likelihood(free);
  const auto extend = [&](Rejections rejections, double least_drop, const Matters& counts) {
    while (true) {
      const std::vector<RejectionTrial> trials = TryEachBlock(free, likelihood, rejections);
      const auto taken = std::ranges::find_if(trials, [&](const RejectionTrial& trial) {
        return trial.drop > least_drop && counts(rejections, trial.rejections);
      });
      if (taken == trials.end()) return rejections;
      rejections = taken->rejections;
    }
  };
  const Rejections rejected =
      extend({}, thresholds::kRejectionDrop, [](const auto&...) { return true; });
  return {rejected, extend(rejected, thresholds::kSuspicionDrop, matters)};
}

double ScaleSigma(const Rig& rig, const Adjustment& free, const Rejections& rejections,
                  int target) {
  const NuisanceParameters& nuisance = free.parameters.nuisance;
  const BlockId scale{Quantity::kTargetScale, target};
  const Eigen::MatrixXd posterior = NuisanceLikelihood(free).Posterior(
      WithFreeScale(PriorCovariance(nuisance, rejections), nuisance, scale));
  const Matrix3 covariance = posterior(nuisance.Span(scale), nuisance.Span(scale));
  const Vector3& measured = rig.targets[target].measured_lengths;
  const Vector3 mean = measured / measured.sum();
  return std::sqrt(mean.dot(covariance * mean));
}

}  // namespace boresight
