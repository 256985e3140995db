#include "core/scene/fit_uncertainty.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"

namespace boresight {
namespace {

using Eigen::MatrixXd;

// What is known of a direction that nothing fixes: 3 m, and half a radian.
Matrix6 VagueInformation() { return Vector6(0.1, 0.1, 0.1, 4, 4, 4).asDiagonal(); }

// Directions in which one positive definite matrix is the identity, and another is diagonal.
struct JointBasis {
  JointBasis(const MatrixXd& unit, const MatrixXd& other) {
    const auto [values, vectors] = DecomposeSymmetric(unit);
    const Eigen::VectorXd roots = values.cwiseMax(1e-30).cwiseSqrt();
    const MatrixXd whiten = vectors * roots.cwiseInverse().asDiagonal();
    const EigenDecomposition found = DecomposeSymmetric(whiten.transpose() * other * whiten);
    ratios = found.values;
    factor = vectors * roots.asDiagonal() * found.vectors;
  }

  // The first matrix, with each direction scaled.
  MatrixXd Scaled(const Eigen::VectorXd& scales) const {
    return factor * scales.asDiagonal() * factor.transpose();
  }

  Eigen::VectorXd ratios;  // Of the other to the first, rising.
  MatrixXd factor;
};

// The least covariance, in their joint basis, that is as wide as both.
MatrixXd Cover(const MatrixXd& a, const MatrixXd& b) {
  const JointBasis basis(a, b);
  return basis.Scaled(basis.ratios.cwiseMax(1));
}

struct Cluster {
  void Add(const Cluster& other) {
    of_pose += other.of_pose;
    spurious += other.spurious;
    information += other.information;
    gradient += other.gradient;
    inliers += other.inliers;
  }

  Matrix6 of_pose = Matrix6::Zero();   // The information, were the nuisance values known.
  Matrix6 spurious = Matrix6::Zero();  // How much of that the normals' errors alone would give.
  // With the values that are not shared marginalised.
  LinkMatrix information = LinkMatrix::Zero();
  LinkVector gradient = LinkVector::Zero();
  double inliers = 0;
};

// The pose's covariance from the information that stands well clear of the spurious.
MatrixXd DeflatedCovariance(const Matrix6& information, const Matrix6& spurious) {
  constexpr double kMargin = 3;
  const JointBasis basis(information + VagueInformation(), spurious);
  return InverseSymmetric(basis.Scaled((1 - kMargin * basis.ratios.array()).max(0)) +
                          VagueInformation());
}

// A few stray features, each matched by chance, can seem to fix a direction between them. `rows`
// are the features' whitened Jacobians.
Matrix6 WithoutKeyFeatures(std::vector<Vector6> rows, Matrix6 information) {
  constexpr int kMostLeftOut = 5;
  constexpr double kHighLeverage = 0.2;
  for (int left_out = 0; left_out < kMostLeftOut && !rows.empty(); ++left_out) {
    const Matrix6 covariance = InverseSymmetric(information + VagueInformation());
    const auto leverage = [&](const Vector6& row) { return row.dot(covariance * row); };
    Vector6& key = *std::ranges::max_element(rows, {}, leverage);
    if (leverage(key) < kHighLeverage) break;
    information -= key * key.transpose();
    key.setZero();
  }
  return information;
}

// What must be added to the pose's covariance for it to hold without its key regions or features.
template <typename Key>
MatrixXd WithoutKeyParts(const std::map<Key, Cluster>& regions, const std::vector<Vector6>& rows,
                         const Cluster& all) {
  constexpr size_t kTried = 3;
  const MatrixXd plain = InverseSymmetric(all.of_pose + VagueInformation());
  std::vector<std::pair<double, const Cluster*>> leverages;
  for (const auto& [key, region] : regions)
    leverages.emplace_back(plain.cwiseProduct(region.of_pose).sum(), &region);
  std::ranges::stable_sort(leverages,
                           [](const auto& a, const auto& b) { return a.first > b.first; });
  leverages.resize(std::min(leverages.size(), kTried));
  MatrixXd widest = DeflatedCovariance(WithoutKeyFeatures(rows, all.of_pose), all.spurious);
  for (const auto& [leverage, region] : leverages) {
    widest = Cover(
        widest, DeflatedCovariance(all.of_pose - region->of_pose, all.spurious - region->spurious));
  }
  return widest - plain;
}

// Bell and McCaffrey's form: each cluster's gradient, widened for what the fit has absorbed of it.
template <typename Key>
LinkMatrix Sandwich(const std::map<Key, Cluster>& clusters, const LinkMatrix& information) {
  const LinkMatrix plain = InverseSymmetric(information);
  LinkMatrix sum = LinkMatrix::Zero();
  for (const auto& [key, cluster] : clusters) {
    const LinkVector without =
        CholeskySolve(LinkMatrix(information - 0.999 * cluster.information), cluster.gradient);
    const LinkVector with = plain * cluster.gradient;
    const double scale = with.dot(cluster.gradient) / (without.dot(information * with) + 1e-30);
    sum += scale * without * without.transpose();
  }
  return sum;
}

}  // namespace

FitUncertainty AssessFit(const Correspondences& found, const FitValues& values,
                         const MixtureFit& fit) {
  constexpr size_t kLeastShots = 4;
  std::vector<CandidateWeight> weights;
  WeighCandidates(found, fit, {}, weights);
  MatrixXd full = MakeNormalEquations(found, values, fit, weights).information;
  full = MatrixXd(full.selfadjointView<Eigen::Lower>());
  full.topLeftCorner<6, 6>() += VagueInformation();
  // A row's Jacobian, less what the other values absorb of it, is `reduce` times the whole one.
  const auto others = full.rows() - kLinkSize;
  Eigen::Matrix<double, kLinkSize, Eigen::Dynamic> reduce =
      MatrixXd::Identity(kLinkSize, full.rows());
  reduce.rightCols(others) = -CholeskySolve(MatrixXd(full.bottomRightCorner(others, others)),
                                            MatrixXd(full.bottomLeftCorner(others, kLinkSize)))
                                  .transpose();
  const LinkMatrix information = reduce * full.leftCols<kLinkSize>();

  FitUncertainty result;
  std::map<std::pair<int, int>, Cluster> regions;
  std::vector<Vector6> rows;
  Matrix6 if_all_matched = VagueInformation();
  double curvature = 0;  // Of the mixture's likelihood (Louis 1982), for one in EM's weights.
  for (const Correspondences::Feature& feature : found.features) {
    Cluster& region = regions[{feature.shot, feature.region}];
    double mean_sigmas = 0;
    for (int i = feature.first; i < feature.end; ++i) {
      const auto& [residual, variance, probability] = weights[i];
      const Correspondences::Candidate& candidate = found.candidates[i];
      if (i == feature.first)
        if_all_matched +=
            feature.weight / variance * candidate.per_pose * candidate.per_pose.transpose();
      if (probability == 0) continue;
      const double share = feature.weight * probability;
      LinkVector row = LinkVector::Zero();
      row.head<6>() = candidate.per_pose;
      for (const auto& [value, slope] : found.TermsOf(candidate))
        if (value < values.size()) row += slope * reduce.col(6 + value);
      region.of_pose += share / variance * candidate.per_pose * candidate.per_pose.transpose();
      region.spurious +=
          share / variance * candidate.per_normal.lazyProduct(candidate.per_normal.transpose());
      region.information += share / variance * row * row.transpose();
      region.gradient += share / variance * residual * row;
      region.inliers += share;
      rows.push_back(std::sqrt(share / variance) * candidate.per_pose);
      result.noise += share * fit.noise[feature.kind].extra_variance;
      result.rms_residual += share * Square(residual);
      curvature += share * (1 - Square(residual) / variance);
      mean_sigmas += probability * residual / std::sqrt(variance);
    }
    curvature += feature.weight * Square(mean_sigmas);
  }
  Cluster all;
  std::map<int, Cluster> shots;
  for (const auto& [key, region] : regions) all.Add(region), shots[key.first].Add(region);
  std::erase_if(shots, [](const auto& shot) { return shot.second.inliers < 1; });
  result.structures = all.inliers;
  result.shots = static_cast<int>(shots.size());
  result.noise = std::sqrt(result.noise / (all.inliers + 1e-9));
  result.rms_residual = std::sqrt(result.rms_residual / (all.inliers + 1e-9));
  result.weakest_inlier_share =
      JointBasis(if_all_matched, all.of_pose + VagueInformation()).ratios[0];

  const double efficiency = std::clamp(curvature / (all.inliers + 1e-9), 0.2, 1.0);
  const LinkMatrix plain = InverseSymmetric(information) / Square(efficiency);
  const LinkMatrix by_region = Sandwich(regions, information) / Square(efficiency);
  const auto ratio_of = [&](const LinkMatrix& spread) {
    return Square(efficiency) * information.cwiseProduct(spread).sum() / kLinkSize;
  };
  const double by_shot =
      shots.size() < kLeastShots ? 0 : ratio_of(Sandwich(shots, information) / Square(efficiency));
  const double ratio = std::max({1.0, ratio_of(by_region), by_shot});
  result.covariance = Cover(ratio * plain, by_region / 2);
  result.covariance.topLeftCorner<6, 6>() +=
      ratio / Square(efficiency) * WithoutKeyParts(regions, rows, all);
  return result;
}

}  // namespace boresight
