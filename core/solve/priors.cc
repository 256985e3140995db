#include "core/solve/priors.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <cmath>

#include "core/geometry/statistics.h"
#include "core/solve/noise.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

struct Prior {
  double honest;
  double wide;
};
constexpr Prior kRangeOffsetM = {kRangeOffsetSigmaM, 0.1};
constexpr Prior kFocal = {0.0015, 0.1};
constexpr double kBeamGrowthRad = 0.0015;  // Half the divergence of a wide beam.
constexpr double kApertureM = 0.006;       // Beams leave a LiDAR about a centimetre wide.
constexpr double kImageGrowthPx = 0.15;    // Blur and gamma move an edge towards its dark side.
constexpr double kTapeMeasureM = 0.0015;
constexpr double kWideStretch = 0.2;

// For an estimated lens: what a term may be when the data do not show it, and when they do.
constexpr std::array<Prior, kLensTerms> kLens = {{{0.001, 0.1},
                                                  {0.2, 0.2},
                                                  {0.2, 0.2},
                                                  {0.1, 1},
                                                  {0.05, 2},
                                                  {0.001, 0.05},
                                                  {0.001, 0.05},
                                                  {0.02, 4}}};

Prior BiasPrior(const Rig::Sensor& sensor) {
  if (sensor.free_lens) return {0.5, 0.5};
  return sensor.is_camera ? kFocal : kRangeOffsetM;
}

// What the data alone say of the departures, with the poses marginalised: a Gaussian, so that each
// prior can be tried without solving again.
class Likelihood {
 public:
  Likelihood(const Rig& rig, const Adjustment& wide) {
    const Eigen::VectorXd sigmas = WideSigmas(rig, wide.model);
    for (int i = 0; i < sigmas.size(); ++i) {
      if (sigmas[i] > 0) free_.push_back(i);
    }
    information_ = Inverse(wide.departure_covariance(free_, free_));
    pull_ = Eigen::VectorXd::Zero(sigmas.size());
    pull_(free_) = information_ * Eigen::VectorXd(wide.model.departures(free_));
    information_.diagonal() -= sigmas(free_).cwiseAbs2().cwiseInverse();
  }

  Eigen::MatrixXd Posterior(Eigen::MatrixXd prior) const {
    prior(free_, free_) = Inverse(information_ + Inverse(prior(free_, free_)));
    return prior;
  }

  // The least chi-squared of data and prior together, up to a constant.
  double Cost(const Eigen::MatrixXd& prior) const { return -pull_.dot(Posterior(prior) * pull_); }

 private:
  static Eigen::MatrixXd Inverse(const Eigen::MatrixXd& matrix) {
    return matrix.ldlt().solve(Eigen::MatrixXd::Identity(matrix.rows(), matrix.cols()));
  }

  std::vector<int> free_;
  Eigen::MatrixXd information_;  // Of the free ones.
  Eigen::VectorXd pull_;
};

Eigen::MatrixXd HonestPrior(const Rig& rig, const Parameters& model, const Rejections& rejections) {
  return HonestSigmas(rig, model, rejections).cwiseAbs2().asDiagonal();
}

// The prior, with a target free to change its size but not its shape.
Eigen::MatrixXd WithFreeScale(Eigen::MatrixXd prior, const Parameters& model, int target) {
  prior.block<3, 3>(model.Stretch(target), model.Stretch(target)).array() += Square(kWideStretch);
  return prior;
}

struct Trial {
  Rejections rejections;
  double drop = 0;  // In chi-squared.
};

// Each further rejection, the most telling first.
std::vector<Trial> TryEachValue(const Rig& rig, const Adjustment& wide,
                                const Likelihood& likelihood, const Rejections& rejections) {
  const Parameters& model = wide.model;
  // A value that the shots disagree on more than they should is as much less sure.
  const auto scatter = [&](int first, int count) { return JackknifeRatio(wide, first, count); };
  const Eigen::MatrixXd prior = HonestPrior(rig, model, rejections);
  const double standing = likelihood.Cost(prior);
  std::vector<Trial> trials;
  for (int i = 0; i < std::ssize(rig.sensors); ++i) {
    Rejections more = rejections;
    more.biased_sensors.push_back(i);
    trials.push_back({more, (standing - likelihood.Cost(HonestPrior(rig, model, more))) /
                                scatter(Parameters::Bias(i), 1)});
  }
  for (int i = 0; i < std::ssize(rig.targets); ++i) {
    if (!rig.targets[i].HasStatedSize() || std::ranges::count(rejections.misstated_targets, i) > 0)
      continue;
    Rejections more = rejections;
    more.misstated_targets.push_back(i);
    const double each_edge =
        likelihood.Cost(HonestPrior(rig, model, more)) + thresholds::kDropForTwoMoreValues;
    trials.push_back(
        {more, (standing - std::min(each_edge, likelihood.Cost(WithFreeScale(prior, model, i)))) /
                   scatter(model.Stretch(i), 3)});
  }
  std::ranges::stable_sort(trials, std::greater(), &Trial::drop);
  return trials;
}

}  // namespace

Eigen::VectorXd HonestSigmas(const Rig& rig, const Parameters& model,
                             const Rejections& rejections) {
  Eigen::VectorXd sigmas(model.departures.size());
  for (int i = 0; i < std::ssize(rig.sensors); ++i) {
    sigmas[Parameters::Bias(i)] = BiasPrior(rig.sensors[i]).honest;
    // Edges that fit badly are print or rounded card, and then tend to be off all the same way.
    sigmas[Parameters::Growth(i)] = rig.sensors[i].is_camera
                                        ? std::max(kImageGrowthPx, 1.5 * model.angle_noises[i])
                                        : kBeamGrowthRad;
  }
  for (int i = 0; i < std::ssize(rig.targets); ++i) {
    sigmas.segment<3>(model.Stretch(i)) =
        kTapeMeasureM * rig.targets[i].measured_lengths.cwiseQuotient(rig.targets[i].size_m);
  }
  for (const auto& [sensor, index] : model.apertures) sigmas[index] = kApertureM;
  for (const auto& [sensor, first] : model.lenses) {
    for (int k = 0; k < kLensTerms; ++k)
      sigmas[first + k] = (*rig.sensors[sensor].free_lens)[k] ? kLens[k].wide : kLens[k].honest;
  }
  for (const int i : rejections.biased_sensors)
    sigmas[Parameters::Bias(i)] = BiasPrior(rig.sensors[i]).wide;
  for (const int i : rejections.misstated_targets) {
    sigmas.segment<3>(model.Stretch(i)) = kWideStretch * rig.targets[i].measured_lengths;
  }
  return sigmas;
}

Eigen::VectorXd HeldSigmas(const Rig& rig, const Parameters& model, const Rejections& rejections) {
  Eigen::VectorXd sigmas = HonestSigmas(rig, model, rejections);
  for (int i = 0; i < std::ssize(rig.sensors); ++i) {
    if (std::ranges::count(rejections.biased_sensors, i) == 0 && !rig.sensors[i].free_lens)
      sigmas[Parameters::Bias(i)] = 0;
    if (rig.sensors[i].is_camera) sigmas[Parameters::Growth(i)] = 0;
  }
  for (const auto& [sensor, first] : model.lenses) {
    for (int k = 0; k < kLensTerms; ++k) {
      if (!(*rig.sensors[sensor].free_lens)[k]) sigmas[first + k] = 0;
    }
  }
  return sigmas;
}

Eigen::VectorXd WideSigmas(const Rig& rig, const Parameters& model) {
  Rejections all;
  for (int i = 0; i < std::ssize(rig.sensors); ++i) all.biased_sensors.push_back(i);
  for (int i = 0; i < std::ssize(rig.targets); ++i) all.misstated_targets.push_back(i);
  return HonestSigmas(rig, model, all);
}

TestedValues TestStatedValues(const Rig& rig, const Adjustment& wide, const Matters& matters) {
  const Likelihood likelihood(rig, wide);
  const auto extend = [&](Rejections rejections, double least_drop, const Matters& counts) {
    while (true) {
      const std::vector<Trial> trials = TryEachValue(rig, wide, likelihood, rejections);
      const auto taken = std::ranges::find_if(trials, [&](const Trial& trial) {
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

double ScaleSigma(const Rig& rig, const Adjustment& wide, const Rejections& rejections,
                  int target) {
  const Eigen::MatrixXd prior =
      WithFreeScale(HonestPrior(rig, wide.model, rejections), wide.model, target);
  const int first = wide.model.Stretch(target);
  const Vector3 mean =
      rig.targets[target].measured_lengths / rig.targets[target].measured_lengths.sum();
  return std::sqrt(
      mean.dot(Likelihood(rig, wide).Posterior(prior).block<3, 3>(first, first) * mean));
}

}  // namespace boresight
