#include "core/scene/mixture_fit.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"

namespace boresight {
namespace {

constexpr double kImaginaryFeatures = 3;

double ShareOf(double inliers, double features) {
  return std::clamp((inliers + 0.5 * kImaginaryFeatures) / (features + kImaginaryFeatures), 0.05,
                    0.9);
}

// One step of EM for the share, and of Fisher's scoring for the variance. Each is drawn towards its
// last value by a few imaginary features, so that a rare kind keeps a sensible one. Among clutter
// some candidates always lie very near, and the variance would shrink onto those, so its floor
// rises with the share of outliers.
void EstimateFeatureNoise(const Correspondences& found, const std::vector<CandidateWeight>& weights,
                          double least_variance, MixtureFit& fit) {
  struct Sums {
    double features = 0;
    double inliers = 0;
    double excess = 0;
    double precision = 0;
  };
  std::array<Sums, MixtureFit::kKinds> by_kind = {};
  for (const Correspondences::Feature& feature : found.features) {
    Sums& sums = by_kind[feature.kind];
    sums.features += feature.weight;
    for (int i = feature.first; i < feature.end; ++i) {
      const auto& [residual, variance, probability] = weights[i];
      const double weight = feature.weight * probability;
      sums.inliers += weight;
      sums.excess += weight * (Square(residual) - variance) / Square(variance);
      sums.precision += weight / Square(variance);
    }
  }
  for (int kind = 0; kind < MixtureFit::kKinds; ++kind) {
    const Sums& sums = by_kind[kind];
    FeatureNoise& noise = fit.noise[kind];
    if (!(sums.precision > 0)) continue;
    noise.inlier_share = ShareOf(sums.inliers, sums.features);
    const double trust = sums.inliers / (sums.inliers + kImaginaryFeatures);
    noise.extra_variance = std::max(
        {noise.extra_variance + trust * sums.excess / sums.precision, noise.extra_variance / 3,
         least_variance * Square(std::max(1 - noise.inlier_share, 0.4))});
  }
}

// Runs EM for the shares alone to its end. It needs many steps where inliers are few.
void SettleShares(const Correspondences& found, const std::vector<CandidateWeight>& weights,
                  MixtureFit& fit) {
  constexpr int kSteps = 12;
  // Each feature's likelihood ratio, were it known to be an inlier.
  std::vector<double> ratios;
  for (const Correspondences::Feature& feature : found.features) {
    double matched = 0;
    for (int i = feature.first; i < feature.end; ++i) matched += weights[i].probability;
    const double share = fit.noise[feature.kind].inlier_share;
    ratios.push_back(matched / (1 - matched + 1e-12) * (1 - share) / share);
  }
  for (int step = 0; step < kSteps; ++step) {
    std::array<Vector2, MixtureFit::kKinds> sums;
    sums.fill(Vector2::Zero());
    for (size_t i = 0; i < ratios.size(); ++i) {
      const Correspondences::Feature& feature = found.features[i];
      const double share = fit.noise[feature.kind].inlier_share;
      sums[feature.kind] +=
          feature.weight * Vector2(1, share * ratios[i] / (1 - share + share * ratios[i]));
    }
    for (int kind = 0; kind < MixtureFit::kKinds; ++kind)
      fit.noise[kind].inlier_share = ShareOf(sums[kind][1], sums[kind][0]);
  }
}

// EM takes the matches for known, and so steps short. This is the factor that makes its step
// Newton's along the same line, by the curvature of the mixture's own likelihood (Louis 1982).
// `decrement` is the curvature along the step that EM assumed.
[[gnu::flatten]] double Overrelaxation(const Correspondences& found,
                                       const std::vector<CandidateWeight>& weights,
                                       const Eigen::VectorXd& step, double decrement) {
  constexpr double kLargest = 3;
  const Vector6 of_pose = step.head<6>();
  double missing = 0;
  for (const Correspondences::Feature& feature : found.features) {
    double mean = 0;
    double mean_square = 0;
    for (int i = feature.first; i < feature.end; ++i) {
      const auto& [residual, variance, probability] = weights[i];
      if (probability == 0) continue;
      double change = found.candidates[i].per_pose.dot(of_pose);
      for (const auto& [value, slope] : found.TermsOf(found.candidates[i]))
        change += 6 + value < step.size() ? slope * step[6 + value] : 0;
      const double score = change * residual / variance;
      mean += probability * score;
      mean_square += probability * Square(score);
    }
    missing += feature.weight * (mean_square - Square(mean));
  }
  return 1 / std::max(1 - missing / (decrement + 1e-30), 1 / kLargest);
}

}  // namespace

int FitValues::Add(double sigma) {
  sigmas_.push_back(sigma);
  return size() - 1;
}

int FitValues::FindOrAdd(const std::pair<int, int>& name, double sigma) {
  const auto [place, is_new] = named_.try_emplace(name, size());
  return is_new ? Add(sigma) : place->second;
}

[[gnu::flatten]] double WeighCandidates(const Correspondences& found, const MixtureFit& fit,
                                        const PoseBlur& blur,
                                        std::vector<CandidateWeight>& weights) {
  constexpr double kGaussianPeak = 0.3989;
  constexpr double kFarthestSigmas = 5;
  weights.resize(found.candidates.size());
  double log_odds = 0;
  for (const Correspondences::Feature& feature : found.features) {
    const FeatureNoise& noise = fit.noise[feature.kind];
    double ratio = 1 - noise.inlier_share;
    for (int i = feature.first; i < feature.end; ++i) {
      const Correspondences::Candidate& candidate = found.candidates[i];
      double residual = candidate.residual + candidate.per_pose.dot(fit.moved);
      for (const auto& [value, slope] : found.TermsOf(candidate))
        residual += slope * fit.Value(value);
      const double variance = candidate.variance + noise.extra_variance +
                              Square(blur.sigma_m) * candidate.per_pose.head<3>().squaredNorm() +
                              Square(blur.sigma_rad) * candidate.per_pose.tail<3>().squaredNorm();
      const double squared = Square(residual) / variance;
      const double likelihood = squared > Square(kFarthestSigmas)
                                    ? 0
                                    : noise.inlier_share * candidate.odds * kGaussianPeak *
                                          std::exp(-squared / 2) / std::sqrt(variance);
      weights[i] = {residual, variance, likelihood};
      ratio += likelihood;
    }
    for (int i = feature.first; i < feature.end; ++i) weights[i].probability /= ratio;
    log_odds += feature.weight * std::log(ratio);
  }
  return log_odds;
}

[[gnu::flatten]] NormalEquations MakeNormalEquations(const Correspondences& found,
                                                     const FitValues& values, const MixtureFit& fit,
                                                     const std::vector<CandidateWeight>& weights) {
  constexpr double kLeastProbability = 0.003;
  const int count = static_cast<int>(fit.values.size());
  NormalEquations all = {Eigen::MatrixXd::Zero(6 + count, 6 + count),
                         Eigen::VectorXd::Zero(6 + count)};
  Matrix6 of_pose = Matrix6::Zero();
  Eigen::Matrix<double, 6, Eigen::Dynamic> coupling = Eigen::MatrixXd::Zero(6, count);
  // Each pair of a candidate's terms is added once, on whichever side of the diagonal it falls.
  Eigen::MatrixXd pairs = Eigen::MatrixXd::Zero(count, count);
  std::vector<Correspondences::Term> free;
  for (const Correspondences::Feature& feature : found.features) {
    for (int i = feature.first; i < feature.end; ++i) {
      const auto& [residual, variance, probability] = weights[i];
      if (probability < kLeastProbability) continue;
      const Correspondences::Candidate& candidate = found.candidates[i];
      const double weight = feature.weight * probability / variance;
      const Vector6 weighted = weight * candidate.per_pose;
      of_pose += weighted * candidate.per_pose.transpose();
      all.gradient.head<6>() += residual * weighted;
      free.clear();
      for (const Correspondences::Term& term : found.TermsOf(candidate)) {
        if (term.value >= count) continue;
        coupling.col(term.value) += term.slope * weighted;
        all.gradient[6 + term.value] += weight * term.slope * residual;
        const double weighted_slope = weight * term.slope;
        double* column = &pairs(0, term.value);
        for (const auto& [row, slope] : free) column[row] += weighted_slope * slope;
        column[term.value] += weighted_slope * term.slope / 2;
        free.push_back(term);
      }
    }
  }
  all.information.bottomRightCorner(count, count).triangularView<Eigen::Lower>() =
      pairs + pairs.transpose();
  all.information.topLeftCorner<6, 6>() = of_pose;
  all.information.bottomLeftCorner(count, 6) = coupling.transpose();
  for (int i = 0; i < count; ++i) {
    const double precision = 1 / Square(values.sigmas()[i]);
    all.information(6 + i, 6 + i) += precision;
    all.gradient[6 + i] += precision * fit.values[i];
  }
  return all;
}

void RefineFit(const Correspondences& found, const FitValues& values, const FitStage& stage,
               MixtureFit& fit) {
  // Along an axis that the features leave free, noise alone would carry the pose far away.
  const Vector6 tether = Vector6(0.3, 0.3, 0.3, 0.05, 0.05, 0.05).cwiseAbs2().cwiseInverse();
  const Vector6 before = fit.moved;
  fit.values.conservativeResizeLike(Eigen::VectorXd::Zero(stage.free_values));
  std::vector<CandidateWeight> weights;
  for (const PoseBlur& blur : stage.blurs) {
    WeighCandidates(found, fit, blur, weights);
    NormalEquations all = MakeNormalEquations(found, values, fit, weights);
    all.information.diagonal().head<6>() += tether;
    all.gradient.head<6>() += tether.cwiseProduct(fit.moved - before);
    Eigen::VectorXd step = CholeskySolve(std::move(all.information), all.gradient);
    if (!step.allFinite()) break;
    step *= Overrelaxation(found, weights, step, step.dot(all.gradient));
    fit.moved -= step.head<6>();
    fit.values -= step.tail(fit.values.size());
    if (blur.sigma_rad == 0) EstimateFeatureNoise(found, weights, stage.least_extra_variance, fit);
  }
  if (stage.settles_shares) {
    WeighCandidates(found, fit, {}, weights);
    SettleShares(found, weights, fit);
  }
  fit.log_odds = WeighCandidates(found, fit, {}, weights);
  for (int i = 0; i < fit.values.size(); ++i)
    fit.log_odds -= Square(fit.values[i] / values.sigmas()[i]) / 2;
  fit.a_from_b = Perturb(fit.a_from_b, fit.moved - before);
}

}  // namespace boresight
