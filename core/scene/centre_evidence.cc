#include "core/scene/centre_evidence.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"

namespace boresight {

CentreEvidence TestCentre(const Correspondences& found, FitValues values, MixtureFit fit) {
  const Eigen::Index others = 6 + values.size();
  values.Add(1), values.Add(1);
  fit.values.conservativeResizeLike(Eigen::VectorXd::Zero(values.size()));
  std::vector<CandidateWeight> weights;
  WeighCandidates(found, fit, {}, weights);
  NormalEquations all = MakeNormalEquations(found, values, fit, weights);
  all.information.diagonal().head<6>().array() += 1;
  const Eigen::MatrixXd full = all.information.selfadjointView<Eigen::Lower>();
  // A row's Jacobian, less what the pose and the other values absorb of it, is `reduce` times it.
  Eigen::Matrix<double, 2, Eigen::Dynamic> reduce(2, others + 2);
  reduce << -CholeskySolve(Eigen::MatrixXd(full.topLeftCorner(others, others)),
                           Eigen::MatrixXd(full.topRightCorner(others, 2)))
                 .transpose(),
      Matrix2::Identity();
  const Matrix2 information = reduce * full.rightCols<2>();

  // Doubt over the matches flattens the likelihood (Louis 1982). A region's features share errors,
  // in every shot, if it is the lens that errs.
  Matrix2 missing = Matrix2::Zero();
  std::map<int, std::pair<Matrix2, Vector2>> regions;
  for (const Correspondences::Feature& feature : found.features) {
    auto& [region_information, region_score] =
        regions.try_emplace(feature.region, Matrix2::Zero(), Vector2::Zero()).first->second;
    Vector2 mean = Vector2::Zero();
    for (int i = feature.first; i < feature.end; ++i) {
      const auto& [residual, variance, probability] = weights[i];
      if (probability == 0) continue;
      Vector2 row = reduce.leftCols<6>() * found.candidates[i].per_pose;
      for (const auto& [value, slope] : found.TermsOf(found.candidates[i]))
        row += slope * reduce.col(6 + value);
      const Vector2 score = residual / variance * row;
      mean += probability * score;
      missing += feature.weight * probability * score * score.transpose();
      region_information += feature.weight * probability / variance * row * row.transpose();
    }
    missing -= feature.weight * mean * mean.transpose();
    region_score += feature.weight * mean;
  }
  const Matrix2 covariance = information.inverse();
  const double efficiency = std::clamp(1 - (covariance * missing).trace() / 2, 0.2, 1.0);
  const Vector2 gradient = reduce * all.gradient;
  double scatter = 0;
  for (const auto& [region, sums] : regions) {
    const auto& [own_information, own_score] = sums;
    const Vector2 left = own_score - own_information * covariance * gradient;
    scatter += left.dot(Matrix2(information - 0.9 * own_information).inverse() * left) / 2;
  }
  const double inflation = std::max(1.0, scatter / efficiency);
  return {efficiency * information / inflation, -gradient / inflation,
          reduce.leftCols<kLinkSize>().transpose()};
}

}  // namespace boresight
