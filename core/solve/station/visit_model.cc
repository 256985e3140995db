#include "core/solve/station/visit_model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/registration.h"
#include "core/geometry/statistics.h"
#include "core/solve/adjustment.h"
#include "core/solve/noise.h"
#include "core/solve/priors.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

using PlaceVector = Eigen::Vector<double, kPlaceSize>;

PlaceVector PlaceSigmas(double shift_m, double turn_rad, double scale) {
  return (PlaceVector() << Vector3::Constant(shift_m), Vector3::Constant(turn_rad),
          Vector3::Constant(scale))
      .finished();
}

// The model is fitted with a prior that is loose enough not to strain the captures, and tight
// enough to keep it linear. That prior is then taken out again.
PlaceVector LooseSigmas(bool is_free) {
  return is_free ? PlaceSigmas(0.3, 0.3, 1) : PlaceSigmas(0.01, 0.01, 1);
}

std::vector<int> Consecutive(Eigen::Index first, Eigen::Index count) {
  std::vector<int> indices(count);
  std::iota(indices.begin(), indices.end(), static_cast<int>(first));
  return indices;
}

Eigen::VectorXd Subvector(const Eigen::VectorXd& vector, const std::vector<int>& indices) {
  Eigen::VectorXd part(indices.size());
  for (int i = 0; i < part.size(); ++i) part[i] = vector[indices[i]];
  return part;
}

double LargestMove(const TargetModel& target, const Pose& pose, const Vector6& shift) {
  const std::vector<Vector3> before = BoxCorners(target.extent_m, pose);
  const std::vector<Vector3> after = BoxCorners(target.extent_m, Perturb(pose, shift));
  double most_m = 0;
  for (size_t i = 0; i < before.size(); ++i)
    most_m = std::max(most_m, (after[i] - before[i]).norm());
  return most_m;
}

}  // namespace

std::optional<VisitModel> VisitModel::Fit(const Rig& rig, const Problem& problem,
                                          const std::vector<int>& targets,
                                          const Parameters& start) {
  const NuisanceParameters& nuisance = start.nuisance;
  StationPrior loose = rig.station.Of(targets);
  std::ranges::sort(loose.entries, {}, &StationPrior::Entry::target);
  Eigen::VectorXd loose_sigmas(kPlaceSize * loose.entries.size());
  for (int i = 0; i < std::ssize(targets); ++i) {
    loose_sigmas.segment<kPlaceSize>(kPlaceSize * i) =
        LooseSigmas(problem.initial.station_prior->Find(targets[i]) == nullptr);
  }
  loose.covariance = DiagonalCovariance(loose_sigmas);
  Parameters initial = start;
  initial.station_prior = std::make_shared<StationPrior>(loose);
  std::vector<const Observation*> all;
  for (const Observation& observation : problem.observations) all.push_back(&observation);
  const Eigen::VectorXd sigmas = nuisance.PriorSigmas({});
  const Adjustment fit = Adjust(initial, all, {{rig.reference}, false, sigmas});
  if (fit.station_covariance.size() == 0) return std::nullopt;

  // For each unknown: its row in that covariance, and which nuisance value it is, if any.
  const int first_value = 6 * static_cast<int>(fit.fixed_targets.size());
  std::vector<int> rows;
  std::vector<int> values;
  const auto add_value = [&](int value) {
    rows.push_back(first_value + value);
    values.push_back(value);
  };
  for (const int target : targets) {
    const auto index = std::ranges::find(fit.fixed_targets, target) - fit.fixed_targets.begin();
    for (const int row : Consecutive(6 * index, 6)) rows.push_back(row), values.push_back(-1);
    std::ranges::for_each(Consecutive(nuisance.First({Quantity::kTargetScale, target}), 3),
                          add_value);
  }
  for (const NuisanceParameters::Block& block : nuisance.blocks()) {
    for (const int value : Consecutive(nuisance.First(block.id), std::ssize(block.priors))) {
      if (block.IsTested() && sigmas[value] > 0 && std::ranges::count(values, value) == 0)
        add_value(value);
    }
  }

  VisitModel model(rig, targets);
  model.parameters_ = fit.parameters;
  const auto size = std::ssize(rows);
  Eigen::MatrixXd covariance = Submatrix(fit.station_covariance, rows);
  Eigen::VectorXd weights = Eigen::VectorXd::Zero(size);  // Of the priors in that fit.
  model.gradient_.setZero(size);
  for (int i = 0; i < std::ssize(targets); ++i) {
    const StationPrior::Entry& entry = loose.entries[i];
    PlaceVector off;
    off << Difference(fit.parameters.station_from_target.at(entry.target),
                      entry.station_from_target),
        fit.parameters.nuisance.Values({Quantity::kTargetScale, entry.target}) - entry.scale_errors;
    const PlaceVector own =
        loose_sigmas.segment<kPlaceSize>(kPlaceSize * i).cwiseAbs2().cwiseInverse();
    weights.segment<kPlaceSize>(kPlaceSize * i) = own;
    model.gradient_.segment<kPlaceSize>(kPlaceSize * i) = own.cwiseProduct(off);
  }
  for (int i = 0; i < size; ++i) {
    if (values[i] < 0) continue;
    if (sigmas[values[i]] == 0) {
      covariance(i, i) = 1 / weights[i];  // It is held, so the captures say nothing of it.
      continue;
    }
    weights[i] += 1 / Square(sigmas[values[i]]);
    model.gradient_[i] += fit.parameters.nuisance.values()[values[i]] / Square(sigmas[values[i]]);
  }
  model.information_ = InverseSymmetric(covariance);
  model.information_.diagonal() -= weights;
  const double inflation = std::max(ReducedChiSquared(fit), 1.0);
  model.information_ /= inflation;
  model.gradient_ /= inflation;
  model.SetPriors(problem, values);
  model.Update();
  return model;
}

void VisitModel::SetPriors(const Problem& problem, const std::vector<int>& values) {
  const NuisanceParameters& nuisance = parameters_.nuisance;
  const auto size = std::ssize(values);
  const Eigen::VectorXd sigmas = nuisance.PriorSigmas({});
  const Eigen::VectorXd free_sigmas = nuisance.FreeSigmas();
  prior_mean_.setZero(size);
  prior_covariance_.setIdentity(size, size);

  const StationPrior prior = problem.initial.station_prior->Of(targets_);
  std::vector<int> unknowns;
  std::vector<bool> is_surveyed(size);
  for (const StationPrior::Entry& entry : prior.entries) {
    const auto first = kPlaceSize * (std::ranges::find(targets_, entry.target) - targets_.begin());
    std::ranges::copy(Consecutive(first, kPlaceSize), std::back_inserter(unknowns));
    prior_mean_.segment<kPlaceSize>(first)
        << Difference(entry.station_from_target, parameters_.station_from_target.at(entry.target)),
        entry.scale_errors - nuisance.Values({Quantity::kTargetScale, entry.target});
    std::fill_n(is_surveyed.begin() + first, kPlaceSize, entry.has_size);
    // A knock, or another object in its place.
    const Eigen::Index count = entry.has_size ? kPlaceSize : 6;
    faults_.push_back({entry.target, Consecutive(first, count),
                       PlaceSigmas(0.03, Radians(1.5), 0.005).head(count)});
  }
  SetSubmatrix(prior_covariance_, unknowns, prior.covariance);
  // Walls creep, boards are not quite flat and lenses not quite as stated. None of that is a move.
  const PlaceVector play = PlaceSigmas(0.001, Radians(0.1), 0.0005).cwiseAbs2();
  for (const int i : unknowns) prior_covariance_(i, i) += play[i % kPlaceSize];

  for (const NuisanceParameters::Block& block : nuisance.blocks()) {
    Fault fault;
    for (const int value : Consecutive(nuisance.First(block.id), std::ssize(block.priors))) {
      const auto i = static_cast<int>(std::ranges::find(values, value) - values.begin());
      if (i == size || is_surveyed[i] || sigmas[value] == 0) continue;
      prior_mean_[i] = -nuisance.values()[value];
      prior_covariance_(i, i) = Square(sigmas[value]);
      fault.unknowns.push_back(i);
    }
    if (!block.IsTested() || fault.unknowns.empty()) continue;
    // A mistake is commonly a fifth of the largest that is allowed for.
    fault.sigmas = Subvector(free_sigmas, {values[fault.unknowns[0]]})
                       .replicate(std::ssize(fault.unknowns), 1) /
                   5;
    if (block.id.quantity == Quantity::kTargetScale) fault.size_of = block.id.owner;
    fault.is_range_offset = block.id.quantity == Quantity::kRangeOffsetM;
    faults_.push_back(fault);
  }
}

void VisitModel::Update() {
  const Eigen::MatrixXd weights = InverseSymmetric(prior_covariance_);
  const Eigen::MatrixXd gain = SolveSymmetric(information_ + weights, weights).transpose();
  shift_information_ = gain * information_;
  shift_gradient_ = gain * Eigen::VectorXd(gradient_ - information_ * prior_mean_);
}

std::vector<VisitModel::Fault> VisitModel::Faults() const {
  std::vector<Fault> faults = faults_;
  for (Fault& fault : faults) {
    const auto count = fault.sigmas.size();
    Eigen::MatrixXd posterior = Submatrix(shift_information_, fault.unknowns)
                                    .cwiseProduct(fault.sigmas * fault.sigmas.transpose());
    posterior.diagonal().array() += 1;
    const Eigen::MatrixXd covariance = InverseSymmetric(posterior);
    const Eigen::VectorXd gradient =
        Subvector(shift_gradient_, fault.unknowns).cwiseProduct(fault.sigmas);
    const Eigen::VectorXd shift = covariance * gradient;
    fault.drop = gradient.dot(shift);
    fault.freedom = static_cast<double>(count) - covariance.trace();
    fault.log_odds = fault.drop - LogDeterminantSymmetric(posterior);
    if (!fault.target) continue;
    fault.distance_m =
        LargestMove(rig_->targets[*fault.target], parameters_.station_from_target.at(*fault.target),
                    shift.cwiseProduct(fault.sigmas).head<6>());
    fault.turn_rad = shift.cwiseProduct(fault.sigmas).segment<3>(3).norm();
    if (count == kPlaceSize) {
      fault.distance_m += shift.cwiseProduct(fault.sigmas)
                              .tail<3>()
                              .cwiseProduct(rig_->targets[*fault.target].size_m)
                              .cwiseAbs()
                              .maxCoeff() /
                          2;
    }
  }
  std::ranges::stable_sort(faults, std::greater(), &Fault::log_odds);
  return faults;
}

void VisitModel::AllowFor(const Fault& fault) {
  constexpr double kWidening = 5;
  for (int i = 0; i < fault.sigmas.size(); ++i)
    prior_covariance_(fault.unknowns[i], fault.unknowns[i]) += Square(kWidening * fault.sigmas[i]);
  std::erase_if(faults_, [&](const Fault& other) { return other.unknowns == fault.unknowns; });
  Update();
}

std::vector<int> VisitModel::Unwatched() const {
  std::vector<int> unwatched;
  for (const Fault& fault : faults_) {
    if (!fault.target) continue;
    const Eigen::MatrixXd own = Submatrix(shift_information_, Consecutive(fault.unknowns[0], 3));
    if (DecomposeSymmetric(own).values[0] * Square(rig_->tolerance_m) < thresholds::kRejectionDrop)
      unwatched.push_back(*fault.target);
  }
  return unwatched;
}

StationVisit VisitModel::Visit() const {
  // The vehicle's own values are marginalised under their priors.
  const int own = CountOfTargets();
  const auto rest = information_.rows() - own;
  Eigen::MatrixXd information = information_.topLeftCorner(own, own);
  Eigen::VectorXd gradient = gradient_.head(own);
  if (rest > 0) {
    const Eigen::VectorXd weights = prior_covariance_.diagonal().tail(rest).cwiseInverse();
    Eigen::MatrixXd of_rest = information_.bottomRightCorner(rest, rest);
    of_rest.diagonal() += weights;
    const Eigen::MatrixXd cross = information_.bottomLeftCorner(rest, own);
    const Eigen::MatrixXd gain = SolveSymmetric(of_rest, cross).transpose();
    information -= gain * cross;
    gradient -=
        gain * Eigen::VectorXd(gradient_.tail(rest) + weights.cwiseProduct(prior_mean_.tail(rest)));
  }
  StationVisit visit;
  Eigen::VectorXd per_metre = Eigen::VectorXd::Ones(own);
  for (int i = 0; i < std::ssize(targets_); ++i) {
    const TargetModel& target = rig_->targets[targets_[i]];
    visit.targets.push_back({target.name, parameters_.station_from_target.at(targets_[i]),
                             parameters_.FittedSize(targets_[i], target.size_m)});
    per_metre.segment<3>(kPlaceSize * i + 6) = target.size_m.cwiseInverse();
  }
  // What is known to no better than a tenth of a metre, or of a radian, is rounding.
  constexpr double kLeastVisitInformation = 100;
  const auto [amounts, axes] =
      DecomposeSymmetric(information.cwiseProduct(per_metre * per_metre.transpose()));
  const auto count = (amounts.array() > kLeastVisitInformation).count();
  visit.rows.resize(count, own);
  visit.values.resize(count);
  for (Eigen::Index row = 0; row < count; ++row) {
    const double root = std::sqrt(amounts[own - 1 - row]);
    visit.rows.row(row) = root * axes.col(own - 1 - row);
    visit.values[row] = axes.col(own - 1 - row).dot(gradient.cwiseProduct(per_metre)) / root;
  }
  return visit;
}

}  // namespace boresight
