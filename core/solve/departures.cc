#include "core/solve/departures.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"

namespace boresight {
namespace {

struct Prior {
  double honest;
  double wide;
};
constexpr Prior kRangeOffsetM = {kRangeOffsetSigmaM, 0.1};
constexpr Prior kFocal = {0.0015, 0.1};
constexpr double kBeamGrowthRad = 0.0015;  // Half the divergence of a wide beam.
constexpr double kImageGrowthPx = 0.15;    // Blur and gamma move an edge towards its dark side.
constexpr double kTapeMeasureM = 0.0015;
constexpr double kWideStretch = 0.2;

// Drops in chi-squared that chance gives once in a thousand times and once in twelve, when one
// value is freed; and what freeing three adds to the first.
constexpr double kClearDrop = 10.8;
constexpr double kSuspectDrop = 3;
constexpr double kTwoMoreValues = 5.5;

const Prior& BiasPrior(const Rig::Sensor& sensor) {
  return sensor.is_camera ? kFocal : kRangeOffsetM;
}

// What the data alone say of the departures, with the poses marginalised: a Gaussian, so that each
// prior can be tried without solving again.
class Likelihood {
 public:
  Likelihood(const Rig& rig, const Adjustment& wide)
      : information_(Inverse(wide.departure_covariance)),
        pull_(information_ * wide.model.departures) {
    information_.diagonal() -= WideSigmas(rig, wide.model).cwiseAbs2().cwiseInverse();
  }

  Eigen::MatrixXd Posterior(const Eigen::MatrixXd& prior) const {
    return Inverse(information_ + Inverse(prior));
  }

  // The least chi-squared of data and prior together, up to a constant.
  double Cost(const Eigen::MatrixXd& prior) const { return -pull_.dot(Posterior(prior) * pull_); }

 private:
  static Eigen::MatrixXd Inverse(const Eigen::MatrixXd& matrix) {
    return matrix.ldlt().solve(Eigen::MatrixXd::Identity(matrix.rows(), matrix.cols()));
  }

  Eigen::MatrixXd information_;
  Eigen::VectorXd pull_;
};

Eigen::MatrixXd HonestPrior(const Rig& rig, const Model& model, const Rejections& rejections) {
  return HonestSigmas(rig, model, rejections).cwiseAbs2().asDiagonal();
}

// The prior, with a target free to change its size but not its shape.
Eigen::MatrixXd WithFreeScale(Eigen::MatrixXd prior, const Model& model, int target) {
  prior.block<3, 3>(model.Stretch(target), model.Stretch(target)).array() += Square(kWideStretch);
  return prior;
}

struct Trial {
  Rejections rejections;
  double drop = 0;  // In chi-squared.
};

// Each further rejection, the most telling first.
std::vector<Trial> TryEachValue(const Rig& rig, const Model& model, const Likelihood& likelihood,
                                const Rejections& rejections) {
  const Eigen::MatrixXd prior = HonestPrior(rig, model, rejections);
  const double standing = likelihood.Cost(prior);
  std::vector<Trial> trials;
  for (int i = 0; i < std::ssize(rig.sensors); ++i) {
    Rejections more = rejections;
    more.biased_sensors.push_back(i);
    trials.push_back({more, standing - likelihood.Cost(HonestPrior(rig, model, more))});
  }
  for (int i = 0; i < std::ssize(rig.targets); ++i) {
    if (std::ranges::count(rejections.misstated_targets, i) > 0) continue;
    Rejections more = rejections;
    more.misstated_targets.push_back(i);
    const double each_edge = likelihood.Cost(HonestPrior(rig, model, more)) + kTwoMoreValues;
    trials.push_back(
        {more, standing - std::min(each_edge, likelihood.Cost(WithFreeScale(prior, model, i)))});
  }
  std::ranges::stable_sort(trials, std::greater(), &Trial::drop);
  return trials;
}

}  // namespace

Eigen::VectorXd HonestSigmas(const Rig& rig, const Model& model, const Rejections& rejections) {
  Eigen::VectorXd sigmas(model.departures.size());
  for (int i = 0; i < std::ssize(rig.sensors); ++i) {
    sigmas[Model::Bias(i)] = BiasPrior(rig.sensors[i]).honest;
    // Edges that fit badly are print or rounded card, and then tend to be off all the same way.
    sigmas[Model::Growth(i)] = rig.sensors[i].is_camera
                                   ? std::max(kImageGrowthPx, 1.5 * model.angle_noises[i])
                                   : kBeamGrowthRad;
  }
  for (int i = 0; i < std::ssize(rig.targets); ++i) {
    sigmas.segment<3>(model.Stretch(i)) = kTapeMeasureM * rig.targets[i].size_m.cwiseInverse();
  }
  for (const int i : rejections.biased_sensors)
    sigmas[Model::Bias(i)] = BiasPrior(rig.sensors[i]).wide;
  for (const int i : rejections.misstated_targets) {
    sigmas.segment<3>(model.Stretch(i)).setConstant(kWideStretch);
  }
  return sigmas;
}

Eigen::VectorXd HeldSigmas(const Rig& rig, const Model& model, const Rejections& rejections) {
  Eigen::VectorXd sigmas = HonestSigmas(rig, model, rejections);
  for (int i = 0; i < std::ssize(rig.sensors); ++i) {
    if (std::ranges::count(rejections.biased_sensors, i) == 0) sigmas[Model::Bias(i)] = 0;
    if (rig.sensors[i].is_camera) sigmas[Model::Growth(i)] = 0;
  }
  return sigmas;
}

Eigen::VectorXd WideSigmas(const Rig& rig, const Model& model) {
  Rejections all;
  for (int i = 0; i < std::ssize(rig.sensors); ++i) all.biased_sensors.push_back(i);
  for (int i = 0; i < std::ssize(rig.targets); ++i) all.misstated_targets.push_back(i);
  return HonestSigmas(rig, model, all);
}

TestedValues TestStatedValues(const Rig& rig, const Adjustment& wide, const Matters& matters) {
  const Likelihood likelihood(rig, wide);
  const auto extend = [&](Rejections rejections, double least_drop, const Matters& counts) {
    while (true) {
      const std::vector<Trial> trials = TryEachValue(rig, wide.model, likelihood, rejections);
      const auto taken = std::ranges::find_if(trials, [&](const Trial& trial) {
        return trial.drop > least_drop && counts(rejections, trial.rejections);
      });
      if (taken == trials.end()) return rejections;
      rejections = taken->rejections;
    }
  };
  const Rejections rejected = extend({}, kClearDrop, [](const auto&...) { return true; });
  return {rejected, extend(rejected, kSuspectDrop, matters)};
}

double ScaleSigma(const Rig& rig, const Adjustment& wide, const Rejections& rejections,
                  int target) {
  const Eigen::MatrixXd prior =
      WithFreeScale(HonestPrior(rig, wide.model, rejections), wide.model, target);
  const int first = wide.model.Stretch(target);
  return std::sqrt(Likelihood(rig, wide).Posterior(prior).block<3, 3>(first, first).mean());
}

}  // namespace boresight
