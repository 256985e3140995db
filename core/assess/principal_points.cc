#include "core/assess/principal_points.h"

#include <algorithm>
#include <array>

#include "core/assess/fit_checks.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/search/scene_joining.h"
#include "core/sensors/lens.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

// How far a careful calibration leaves fy, cx, cy, k1, k2, p1, p2 and k3 from the truth. If they
// were free, the other terms would stand in for the principal point.
constexpr double kCarefulCentreSigma = 0.002;
constexpr std::array kCarefulSigmas = {
    0.0005, kCarefulCentreSigma, kCarefulCentreSigma, 0.003, 0.003, 0.0005, 0.0005, 0.003};

// Moving the principal point draws the rays together a little, and their noise with them. Each ray
// so pulls on it by about its angle from the axis, however right it is. That counts where rays are
// many and yet fix it poorly, as noisy laser spots do.
double PullOfShrinkingNoise(const Estimate& estimate, int camera) {
  constexpr double kTypicalAngleRad = 0.2;
  size_t rays = 0;
  for (const Observation& observation : estimate.observations)
    rays += observation.sensor == camera ? RaysOf(observation.evidence).size() : 0;
  return kTypicalAngleRad * static_cast<double>(rays);
}

// The likelihood is from before any clutter was discarded.
bool HasTargetsEvidence(const Solution& solution) {
  return solution.lens_likelihood && solution.saw_only_clutter.empty();
}

// One linear step of the whole adjustment, with the stated lenses' terms in it.
class JointStep {
 public:
  JointStep(const Solution& solution, const std::vector<int>& cameras)
      : likelihood_(HasTargetsEvidence(solution)
                        ? solution.lens_likelihood.value()
                        : LensLikelihood{solution.estimate.parameters, {}, {}}) {
    NuisanceParameters& nuisance = likelihood_.parameters.nuisance;
    std::vector<Prior> priors(kLensTerms);
    for (size_t k = 0; k < kCarefulSigmas.size(); ++k) priors[k].sigma = kCarefulSigmas[k];
    for (const int camera : cameras) nuisance.SetBlock({Quantity::kLens, camera}, priors);
    const Eigen::Index size = FirstValue() + nuisance.values().size();
    likelihood_.information.conservativeResizeLike(Eigen::MatrixXd::Zero(size, size));
    likelihood_.gradient.conservativeResizeLike(Eigen::VectorXd::Zero(size));
    for (const SceneOutcome::Pair& pair : solution.scene.pairs) Add(pair.fit);
    Solve(solution, cameras);
  }

  // Of the camera at this place in the list.
  CentreError ErrorOf(int camera, Eigen::Index place) const {
    constexpr double kVagueSigma = 0.2;
    const Eigen::MatrixXd columns = solved_.middleCols<2>(1 + 2 * place);
    const Matrix2 with_prior = Matrix2(columns.middleRows<2>(Centre(camera))).inverse();
    // Its own prior is taken off again. The other cameras keep theirs.
    const Matrix2 of_data = with_prior - Matrix2::Identity() / Square(kCarefulCentreSigma);
    const Vector2 fitted = CentreNow(camera) + solved_.block<2, 1>(Centre(camera), 0);
    CentreError error;
    error.covariance = (of_data + Matrix2::Identity() / Square(kVagueSigma)).inverse();
    error.mean = error.covariance * with_prior * fitted;
    if (likelihood_.scatter.contains(camera)) error.covariance *= likelihood_.scatter.at(camera);
    const Eigen::VectorXd effect = columns * with_prior * error.mean;
    for (Eigen::Index i = 0; i < FirstValue(); i += 6)
      error.shifts.emplace_back(effect.segment<6>(i));
    return error;
  }

 private:
  Eigen::Index FirstValue() const {
    return 6 * std::ssize(likelihood_.parameters.reference_from_sensor);
  }
  Eigen::Index First(const BlockId& id) const {
    return FirstValue() + likelihood_.parameters.nuisance.First(id);
  }
  Eigen::Index Centre(int camera) const { return First({Quantity::kLens, camera}) + 1; }
  Vector2 CentreNow(int camera) const {
    return likelihood_.parameters.nuisance.Values({Quantity::kLens, camera}).segment<2>(1);
  }

  void Add(const PairFit& fit) {
    const SceneLink& link = fit.link;
    const Parameters& at = likelihood_.parameters;
    const Pose& a = at.reference_from_sensor[link.a];
    const Pose& b = at.reference_from_sensor[link.b];
    LinkVector residual =
        link.Residual(a, b, {at.nuisance.Value(link.blocks[0]), at.nuisance.Value(link.blocks[1])});
    std::vector<Eigen::Index> columns;
    for (const int sensor : {link.b, link.a}) {
      for (int axis = 0; axis < 6; ++axis) columns.push_back(6 * sensor + axis);
    }
    for (const BlockId& id : link.blocks) columns.push_back(First(id));
    Eigen::MatrixXd jacobian = Eigen::MatrixXd::Zero(kLinkSize, 16);
    jacobian.topLeftCorner<6, 12>() = SceneLink::PerPoses(a, b);
    jacobian.block<2, 2>(6, 12).setIdentity();
    if (link.blocks[0].quantity == Quantity::kFocalScale) {
      const Eigen::Index centre = Centre(link.a);
      columns.insert(columns.end(), {centre, centre + 1});
      jacobian.rightCols<2>() = -fit.centre.link_per_error;
      residual -= fit.centre.link_per_error * CentreNow(link.a);
      likelihood_.information.block<2, 2>(centre, centre) += fit.centre.information;
      likelihood_.gradient.segment<2>(centre) +=
          fit.centre.information * CentreNow(link.a) - fit.centre.weighted_error;
    }
    jacobian.conservativeResize(Eigen::NoChange, std::ssize(columns));
    const Eigen::MatrixXd weighted = CholeskySolve(link.covariance, jacobian).transpose();
    likelihood_.information(columns, columns) += weighted * jacobian;
    likelihood_.gradient(columns) += weighted * residual;
  }

  void Solve(const Solution& solution, const std::vector<int>& cameras) {
    const NuisanceParameters& nuisance = likelihood_.parameters.nuisance;
    const Eigen::VectorXd sigmas = nuisance.PriorSigmas(solution.estimate.suspicions);
    Eigen::MatrixXd information = likelihood_.information;
    Eigen::MatrixXd right = Eigen::MatrixXd::Zero(information.rows(), 1 + 2 * std::ssize(cameras));
    right.col(0) = -likelihood_.gradient;
    for (Eigen::Index i = 0; i < std::ssize(cameras); ++i)
      right.block<2, 2>(Centre(cameras[i]), 1 + 2 * i).setIdentity();
    std::vector<int> varying;
    for (int i = 0; i < information.rows(); ++i) {
      const Eigen::Index value = i - FirstValue();
      if (value < 0 ? i / 6 == solution.rig.reference : sigmas[value] == 0) continue;
      varying.push_back(i);
      // A metre and a radian keep an axis that nothing fixes from making the matrix singular.
      const double precision = value < 0 ? 1 : 1 / Square(sigmas[value]);
      information(i, i) += precision;
      if (value >= 0) right(i, 0) -= precision * nuisance.values()[value];
    }
    solved_.setZero(right.rows(), right.cols());
    solved_(varying, Eigen::all) =
        SolveSymmetric(Submatrix(information, varying), right(varying, Eigen::all));
  }

  LensLikelihood likelihood_;
  Eigen::MatrixXd solved_;  // The step, and then the covariance's columns for each principal point.
};

}  // namespace

void MeasurePrincipalPoints(Solution& solution) {
  std::vector<int> cameras;
  for (int i = 0; i < solution.inputs->sensors(); ++i) {
    if (solution.inputs->IsCamera(i) && solution.estimate.sensors[i] &&
        !solution.cameras.IsEstimated(i))
      cameras.push_back(i);
  }
  if (cameras.empty()) return;
  const JointStep step(solution, cameras);
  for (int i = 0; i < std::ssize(cameras); ++i) {
    CentreError& error = solution.centre_errors[cameras[i]] = step.ErrorOf(cameras[i], i);
    const Matrix2 bias = PullOfShrinkingNoise(solution.estimate, cameras[i]) * error.covariance;
    error.covariance += bias * bias;
  }
}

void CheckPrincipalPoints(const Solution& solution, Diagnoses& diagnoses) {
  // These would be taken for a wrong principal point, and have findings of their own.
  const auto may_have_moved = [&](const SceneOutcome::Pair& pair) {
    return pair.use == SceneOutcome::Use::kDisagrees &&
           CountPlacements(solution.estimate, pair.sensor) <= thresholds::kPlacementsThatMayAllErr;
  };
  if (solution.inputs->job().moving || !solution.estimate.disputed.empty() ||
      HasUnconstrainedPose(solution) || std::ranges::any_of(solution.scene.pairs, may_have_moved))
    return;
  for (const auto& [camera, error] : solution.centre_errors) {
    if (solution.lens_objections.contains(camera) ||
        Contains(solution.estimate.suspicions, {Quantity::kFocalScale, camera}))
      continue;
    const Intrinsics& lens = solution.cameras[camera].intrinsics();
    const Vector2 focal_px(lens.fx, lens.fy);
    figures::CentreError figures = {{lens.cx, lens.cy},
                                    focal_px.cwiseProduct(error.mean),
                                    focal_px.cwiseProduct(error.covariance.diagonal().cwiseSqrt())};
    double tolerances = 0;
    for (int i = 0; i < std::ssize(error.shifts); ++i) {
      const double shift_m = error.shifts[i].head<3>().norm();
      const double shift_rad = error.shifts[i].tail<3>().norm();
      figures.shift_m = std::max(figures.shift_m, shift_m);
      figures.shift_rad = std::max(figures.shift_rad, shift_rad);
      tolerances = std::max({tolerances, shift_m / solution.rig.ToleranceM(i),
                             shift_rad / solution.rig.ToleranceRad(i)});
    }
    const double least_drop =
        HasTargetsEvidence(solution) && solution.estimate.sensors[camera]->observations > 0
            ? thresholds::kCentreDrop
            : thresholds::kCentreDropBySceneAlone;
    if (tolerances > thresholds::kCentreShareOfTolerance &&
        error.mean.dot(error.covariance.inverse() * error.mean) > least_drop)
      diagnoses.push_back({Reason::kIntrinsicsMismatch, Strength::kSuspected, {camera}, figures});
  }
}

}  // namespace boresight
