#include "core/solve/link_agreement.h"

#include "core/geometry/linear_algebra.h"

namespace boresight {
namespace {

LinkVector ResidualAt(const SceneLink& link, const Parameters& parameters) {
  return link.Residual(
      parameters.reference_from_sensor[link.a], parameters.reference_from_sensor[link.b],
      {parameters.nuisance.Value(link.blocks[0]), parameters.nuisance.Value(link.blocks[1])});
}

// As a Kalman filter gates a measurement.
struct Innovation {
  double chi_squared = 0;
  LinkVector after_update;  // The link's residual.
};

Innovation Innovate(const SceneLink& link, const Posterior& posterior, double inflation) {
  const Parameters& parameters = posterior.parameters;
  const auto first_value = 6 * std::ssize(parameters.reference_from_sensor);
  Eigen::MatrixXd jacobian = Eigen::MatrixXd::Zero(kLinkSize, posterior.covariance.cols());
  const auto per_poses = SceneLink::PerPoses(parameters.reference_from_sensor[link.a],
                                             parameters.reference_from_sensor[link.b]);
  jacobian.block<6, 6>(0, Eigen::Index{6} * link.b) = per_poses.leftCols<6>();
  jacobian.block<6, 6>(0, Eigen::Index{6} * link.a) = per_poses.rightCols<6>();
  for (int i = 0; i < 2; ++i)
    jacobian(6 + i, first_value + parameters.nuisance.First(link.blocks[i])) = 1;
  const LinkVector residual = ResidualAt(link, parameters);
  const LinkMatrix covariance =
      link.covariance + inflation * jacobian * posterior.covariance * jacobian.transpose();
  const LinkVector weighted = CholeskySolve(covariance, residual);
  return {residual.dot(weighted), link.covariance * weighted};
}

}  // namespace

LinkAgreement CompareLink(const SceneLink& link, const Estimate& estimate) {
  // How far a mishap may put the targets' pose. Where the scene is vaguer, it moves nothing.
  const LinkVector mishap(0.1, 0.1, 0.1, 0.02, 0.02, 0.02, 0.002, 0.01);
  const LinkMatrix prior = DiagonalCovariance(mishap);
  const double inflation =
      std::max(estimate.sensors[link.a]->inflation, estimate.sensors[link.b]->inflation);
  const auto shift_for = [&](const LinkVector& residual) -> Vector6 {
    const LinkVector weighted = CholeskySolve(LinkMatrix(prior + link.covariance), residual);
    return -prior.topRows<6>() * weighted;
  };
  const Innovation stated = Innovate(link, estimate.stated, inflation);
  return {Innovate(link, estimate.free, inflation).chi_squared, stated.chi_squared,
          shift_for(ResidualAt(link, estimate.parameters)), shift_for(stated.after_update)};
}

}  // namespace boresight
