#include "core/assess/stated_lenses.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/assess/fit_checks.h"
#include "core/assess/lens_report.h"
#include "core/features/camera_rays.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/sensors/lens.h"
#include "core/solve/noise.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

// The test has the same terms for every model: fy, cx, cy, k1, k2, p1, p2 and k3. These are their
// priors. The higher terms' are those of real lenses, since wider ones would let them stand in for
// the principal point.
constexpr int kTestedTerms = 8;
constexpr std::array<double, kTestedTerms> kTestSigmas = {0.1, 0.2, 0.2, 1, 0.3, 0.003, 0.003, 0.3};

// Laser spots lie along a line, which does not fix fy. Left free, it flattens them and their noise.
constexpr double kSpotsAspectSigma = 0.002;

// Which of those a test frees.
enum class Tested { kWholeLens, kK1, kMatrixAndK1 };

bool Frees(Tested tested, int term) {
  return tested == Tested::kWholeLens || term == kFirstDistortionTerm ||
         (tested == Tested::kMatrixAndK1 && term < kFirstDistortionTerm);
}

// Near the axis of any model, k1, k2 and k3 turn a ray inwards by odd powers of its angle.
RayPerLens PerTestedTerms(const Camera& camera, const Vector3& ray) {
  RayPerLens jacobian = RayPerLens::Zero();
  const auto pixel = camera.Project(kDistantM * ray);
  if (!pixel) return jacobian;
  const Intrinsics& k = camera.intrinsics();
  const double x = (pixel->x() - k.cx) / k.fx;
  const double y = (pixel->y() - k.cy) / k.fy;
  const Eigen::Matrix<double, 3, 2> per_flat =
      -RayPerPixel(camera, ray) * Vector2(k.fx, k.fy).asDiagonal();
  const double angle_rad = OffAxisRad(ray);
  const Vector3 inward = (Vector3::UnitZ() - ray.z() * ray).normalized();
  jacobian.leftCols<kTestedTerms>() << y * per_flat.col(1), per_flat,
      std::pow(angle_rad, 3) * inward, std::pow(angle_rad, 5) * inward,
      per_flat * Vector2(2 * x * y, x * x + 3 * y * y),
      per_flat * Vector2(3 * x * x + y * y, 2 * x * y), std::pow(angle_rad, 7) * inward;
  return jacobian;
}

// A wrong lens makes views disagree, for which their noise was widened, and that would hide it. A
// print has corners enough to give its noise by itself.
double OwnNoise(const Observation& pooled, const Problem& problem) {
  const std::vector<RayAtPoint>& points = pooled.evidence.points;
  if (points.empty() || !points.front().printed) return pooled.angle_noise;
  for (const Observation& own : problem.observations) {
    if (own.sensor == pooled.sensor && own.placement == pooled.placement) return own.angle_noise;
  }
  return pooled.angle_noise;
}

// One more adjustment, with those terms free for every stated lens.
class LensTest {
 public:
  LensTest(const Solution& solution, Tested tested)
      : solution_(solution), rig_(solution.rig), tested_(tested) {
    std::vector<Observation> observations = solution.estimate.observations;
    std::vector<const Observation*> all;
    for (Observation& observation : observations) {
      all.push_back(&observation);
      const int camera = observation.sensor;
      if (!rig_.sensors[camera].is_camera || solution.cameras.IsEstimated(camera)) continue;
      observation.angle_noise = OwnNoise(observation, solution.problem);
      observation.evidence.rays_per_lens.clear();
      for (const CameraRay& ray : RaysOf(observation.evidence)) {
        observation.evidence.rays_per_lens.push_back(
            PerTestedTerms(solution.cameras[camera], ray.ray));
        rays_[camera].emplace_back(ray, observation.evidence.rays_per_lens.back());
      }
    }
    if (rays_.empty()) return;

    Parameters parameters = solution.estimate.parameters;
    std::vector<Prior> priors(kLensTerms);
    for (int k = 0; k < kTestedTerms; ++k) {
      if (Frees(tested, k)) priors[k].sigma = kTestSigmas[k];
    }
    for (const auto& [camera, rays] : rays_) {
      std::vector<Prior> own = priors;
      if (SawOnlySpots(camera)) own[0].sigma = std::min(own[0].sigma, kSpotsAspectSigma);
      parameters.nuisance.SetBlock({Quantity::kLens, camera}, own);
    }
    AddPrintShapes(rig_, parameters.nuisance);
    const Eigen::VectorXd sigmas = parameters.nuisance.FreeSigmas();
    free_ = Adjust(
        parameters, all,
        {.fixed_sensors = {rig_.reference}, .prior_sigmas = sigmas, .leave_shots_out = true});
    posterior_ = PosteriorOf(free_, sigmas);
    if (free_.information.size() == 0) rays_.clear();
  }

  void Judge(Solution& solution) const {
    if (rays_.empty()) return;
    const NuisanceParameters& nuisance = free_.parameters.nuisance;
    const double misfit = std::max(ReducedChiSquared(free_), 1.0);
    LensLikelihood likelihood = {free_.parameters, free_.information / misfit,
                                 Eigen::VectorXd::Zero(free_.information.rows())};
    // At the optimum, the data pull as hard as the priors do.
    likelihood.gradient.tail(nuisance.values().size()) =
        -nuisance.values().cwiseQuotient(nuisance.FreeSigmas().cwiseMax(1e-7).cwiseAbs2()) / misfit;
    for (const auto& [camera, rays] : rays_) {
      const double inflation = InflationOf({Quantity::kLens, camera});
      likelihood.scatter[camera] = inflation / misfit;
      if (auto objection = ObjectionTo(camera, inflation))
        solution.lens_objections[camera] = std::move(*objection);
    }
    solution.lens_likelihood = std::move(likelihood);
  }

 private:
  bool SawOnlySpots(int camera) const {
    return std::ranges::none_of(solution_.estimate.observations, [&](const Observation& own) {
      return own.sensor == camera && own.evidence.spots.empty();
    });
  }

  double InflationOf(const BlockId& lens) const {
    return std::max(ReducedChiSquared(free_), JackknifeRatio(free_, lens));
  }

  // For a test with only k1 free.
  bool ConfirmsBend(int camera, LensObjection& objection) const {
    if (!rays_.contains(camera)) return false;
    const BlockId lens{Quantity::kLens, camera};
    const int index = posterior_.First(lens) + kFirstDistortionTerm;
    objection.k1 = free_.parameters.nuisance.Values(lens)[kFirstDistortionTerm];
    objection.k1_sigma = std::sqrt(InflationOf(lens) * posterior_.covariance(index, index));
    return BendsOtherwise(camera, objection);
  }

  std::optional<LensObjection> ObjectionTo(int camera, double inflation) const {
    const BlockId lens{Quantity::kLens, camera};
    const int first = posterior_.First(lens);
    const Eigen::MatrixXd covariance =
        posterior_.covariance.block(first, first, kTestedTerms, kTestedTerms);
    const Eigen::MatrixXd information = InverseSymmetric(covariance);
    const Eigen::VectorXd values = free_.parameters.nuisance.Values(lens).head(kTestedTerms);
    const Eigen::VectorXd gradient = information * values;
    const Eigen::VectorXd effect = EffectOf(camera);

    LensObjection objection{solution_.cameras[camera].intrinsics()};
    bool moves_a_sensor = NoteEffect(effect, objection);

    // A term counts as a degree of freedom as far as the data, and not its prior, determine it.
    double freedom = 0;
    const Eigen::VectorXd sigmas =
        free_.parameters.nuisance.FreeSigmas()(free_.parameters.nuisance.Span(lens));
    for (int k = 0; k < kTestedTerms; ++k) freedom += 1 - covariance(k, k) / Square(sigmas[k]);
    const double limit =
        inflation * ChiSquaredLimit(std::max(freedom, 1.0), thresholds::kLensSigmas);
    const double spurious = DropFromShrinkingNoise(camera, covariance);
    const bool differs = Differs(camera, values, covariance, limit);
    const double focal = effect[posterior_.First({Quantity::kFocalScale, camera})];
    if (differs && !moves_a_sensor)
      moves_a_sensor = LargestBendRad(camera, focal) > rig_.ToleranceRad(camera);

    constexpr int kK1 = kFirstDistortionTerm;
    objection.k1 = gradient[kK1] / information(kK1, kK1);
    objection.k1_sigma = std::sqrt(inflation / information(kK1, kK1));
    const bool is_wrong =
        (differs && moves_a_sensor) || (spurious < 1 && HidesFocalError(camera, inflation));
    // A target that cannot give a lens has errors of its own that so many terms would take for one.
    if (is_wrong && SawWhatGivesALens(solution_, camera)) return objection;
    // Where the views hardly fix the other terms, this fit strays too far to speak for k1 alone.
    if (BendsOtherwise(camera, objection) &&
        LensTest(solution_, Tested::kK1).ConfirmsBend(camera, objection))
      return objection;
    if (is_wrong) return LensTest(solution_, Tested::kMatrixAndK1).ObjectionToMatrix(camera);
    return std::nullopt;
  }

  // For a test with the camera matrix and k1 free, of views that cannot give a lens. Their errors
  // are not all modelled, so it takes enough views for the jackknife to show those, and an error of
  // the principal point or of fy that is gross.
  std::optional<LensObjection> ObjectionToMatrix(int camera) const {
    if (!rays_.contains(camera)) return std::nullopt;
    const BlockId lens{Quantity::kLens, camera};
    const int first = posterior_.First(lens);
    const Vector3 values = free_.parameters.nuisance.Values(lens).head<3>();
    const Matrix3 covariance = InflationOf(lens) * posterior_.covariance.block<3, 3>(first, first);
    LensObjection objection{solution_.cameras[camera].intrinsics()};
    const bool moves_a_sensor = NoteEffect(EffectOf(camera), objection);
    if (!moves_a_sensor ||
        solution_.estimate.sensors[camera]->observations < thresholds::kLeastMatrixViews ||
        !(values.norm() > thresholds::kGrossMatrixError) ||
        !Differs(camera, values, covariance, ChiSquaredLimit(3, thresholds::kMatrixSigmas)))
      return std::nullopt;
    const Intrinsics& stated = objection.stated;
    const Vector3 units(stated.fy / stated.fx, stated.fx, stated.fy);
    objection.matrix = {Vector3(units.x(), stated.cx, stated.cy) + units.cwiseProduct(values),
                        units.cwiseProduct(covariance.diagonal().cwiseSqrt())};
    return objection;
  }

  // Notes how far the sensors move. True if any moves by more than its tolerance.
  bool NoteEffect(const Eigen::VectorXd& effect, LensObjection& objection) const {
    bool moves_a_sensor = false;
    for (int i = 0; i < std::ssize(rig_.sensors); ++i) {
      const Vector6 shift = effect.segment<6>(6L * i);
      moves_a_sensor = moves_a_sensor || shift.head<3>().norm() > rig_.ToleranceM(i) ||
                       shift.tail<3>().norm() > rig_.ToleranceRad(i);
      NoteShift(shift, objection);
    }
    return moves_a_sensor;
  }

  // Whether the first terms' chi-squared passes the limit by more than shrinking noise explains.
  bool Differs(int camera, const Eigen::VectorXd& values, const Eigen::MatrixXd& covariance,
               double limit) const {
    return std::sqrt(values.dot(InverseSymmetric(covariance) * values)) >
           std::sqrt(limit) + 2 * std::sqrt(DropFromShrinkingNoise(camera, covariance));
  }

  // A term that draws the rays together shrinks their noise too, and so lowers the chi-squared of
  // a lens that is right. This is by how much. It matters where the views hardly fix those terms,
  // as when all the points lie along a line.
  double DropFromShrinkingNoise(int camera, const Eigen::MatrixXd& covariance) const {
    Eigen::VectorXd pull = Eigen::VectorXd::Zero(kTestedTerms);
    for (const auto& [ray, per_lens] : rays_.at(camera)) {
      const double square = Square(OffAxisRad(ray.ray));
      pull += Eigen::Vector<double, kTestedTerms>(1, 0, 0, 4 * square, 6 * Square(square), 0, 0,
                                                  8 * std::pow(square, 3));
    }
    const auto terms = covariance.rows();
    return pull.head(terms).dot(covariance * pull.head(terms));
  }

  // How far every pose and value moves between this lens as it is stated and as it fits. The other
  // lenses stay as they fit, since they could make up for it by going wrong in the same way.
  Eigen::VectorXd EffectOf(int camera) const {
    std::vector<int> terms;
    const int count = tested_ == Tested::kWholeLens ? kTestedTerms : kFirstDistortionTerm + 1;
    Eigen::VectorXd change = Eigen::VectorXd::Zero(count * std::ssize(rays_));
    for (const auto& [other, rays] : rays_) {
      const BlockId lens{Quantity::kLens, other};
      if (other == camera)
        change.segment(std::ssize(terms), count) =
            free_.parameters.nuisance.Values(lens).head(count);
      for (int k = 0; k < count; ++k) terms.push_back(posterior_.First(lens) + k);
    }
    const Eigen::VectorXd weights = SolveSymmetric(Submatrix(posterior_.covariance, terms), change);
    Eigen::VectorXd effect = Eigen::VectorXd::Zero(posterior_.covariance.rows());
    for (int i = 0; i < weights.size(); ++i)
      effect += weights[i] * posterior_.covariance.col(terms[i]);
    return effect;
  }

  // The most that an observed ray moves, beyond a turn of the whole camera.
  double LargestBendRad(int camera, double focal) const {
    const LensVector terms = free_.parameters.nuisance.Values({Quantity::kLens, camera});
    std::vector<std::pair<Vector3, Eigen::MatrixXd>> moves;
    for (const auto& [ray, per_lens] : rays_.at(camera))
      moves.emplace_back(ray.ray, focal * ray.per_focal + per_lens * terms);
    const Vector3 turn_rad = BestTurn(moves);
    double most_rad = 0;
    for (const auto& [ray, move] : moves)
      most_rad = std::max(most_rad, (move - turn_rad.cross(ray)).norm());
    return most_rad;
  }

  // One term alone is a sharper test of the commonest mistake: raw images for rectified ones.
  bool BendsOtherwise(int camera, const LensObjection& objection) const {
    double widest_rad = 0;
    for (const auto& [ray, per_lens] : rays_.at(camera))
      widest_rad = std::max(widest_rad, OffAxisRad(ray.ray));
    return std::abs(objection.k1) > thresholds::kDistortionSigmas * objection.k1_sigma &&
           std::abs(objection.k1) * std::pow(widest_rad, 3) >
               thresholds::kDistortionShareOfTolerance * rig_.ToleranceRad(camera);
  }

  // Wrong distortion can make up for a wrong focal length, which then passes its own test.
  bool HidesFocalError(int camera, double inflation) const {
    const BlockId focal{Quantity::kFocalScale, camera};
    const double error = std::abs(free_.parameters.nuisance.Value(focal));
    const int index = posterior_.First(focal);
    return !Contains(solution_.estimate.rejections, focal) &&
           error > thresholds::kLeastWrongFocalShare &&
           error > thresholds::kDistortionSigmas *
                       std::sqrt(inflation * posterior_.covariance(index, index));
  }

  const Solution& solution_;
  const Rig& rig_;
  Tested tested_;
  std::map<int, std::vector<std::pair<CameraRay, RayPerLens>>> rays_;  // Of each stated lens.
  Adjustment free_;
  Posterior posterior_;
};

}  // namespace

bool SawWhatGivesALens(const Solution& solution, int camera) {
  return std::ranges::any_of(solution.estimate.views, [&](const View& view) {
    return view.sensor == camera && solution.targets[view.target]->traits().gives_intrinsics;
  });
}

void NoteShift(const Vector6& shift, LensObjection& objection) {
  objection.shift_m = std::max(objection.shift_m, shift.head<3>().norm());
  objection.shift_rad = std::max(objection.shift_rad, shift.tail<3>().norm());
}

void TestStatedLenses(Solution& solution) {
  if (solution.estimate.converged && !HasUnconstrainedPose(solution))
    LensTest(solution, Tested::kWholeLens).Judge(solution);
}

}  // namespace boresight
