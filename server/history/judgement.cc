#include "server/history/judgement.h"

#include <algorithm>

#include "core/geometry/statistics.h"
#include "core/solve/thresholds.h"
#include "server/convert/mountings.h"
#include "server/convert/tolerance.h"
#include "server/history/check_series.h"

namespace boresight::server {
namespace {

using Outcome = Judgement::Outcome;
using Sightings = std::span<const Sighting>;

// Earlier checks say nothing of a knock since. They may settle a check only if its own captures
// rule out an error of this many tolerances.
constexpr double kGrossTolerances = 2;

// Other shots bear a shift out if it lowers their chi-squared by this much, which is two sigmas.
constexpr double kLeastSupport = 4;

bool IsBoundedBy(const PoseError& error, const v1::Tolerance& tolerance, double times = 1) {
  return error.Translation95() <= times * tolerance.translation_m() &&
         Degrees(error.Rotation95()) <= times * tolerance.rotation_deg();
}

// Whether the position or the orientation is beyond the tolerance, and beyond its radius in
// `noise`.
bool LiesOutside(const Vector6& offset, const v1::Tolerance& tolerance,
                 const PoseError& noise = {}) {
  return offset.head<3>().norm() > std::max(tolerance.translation_m(), noise.Translation95()) ||
         offset.tail<3>().norm() > std::max(Radians(tolerance.rotation_deg()), noise.Rotation95());
}

bool IsSignificant(const PoseError& error) {
  return InSigmas(error.mean, error.covariance) > thresholds::kSignificantSigmas;
}

// Captures may fix an orientation far better than a position, as the surroundings do under way. A
// slight but certain turn must not make a wrong version of a position that is merely noisy.
Outcome OutcomeOf(const PoseError& error, const v1::Tolerance& tolerance) {
  if (IsBoundedBy(error, tolerance)) return Outcome::kRight;
  return LiesOutside(error.mean, tolerance, {.covariance = error.covariance}) &&
                 IsSignificant(error)
             ? Outcome::kWrong
             : Outcome::kUncertain;
}

// One shot may land on a false optimum, and be sure of it. So whichever check of a single shot is
// left out, the rest must still satisfy `holds`.
template <typename Predicate>
bool HoldsWithoutAnyOneShot(Sightings sightings, const Predicate& holds) {
  for (size_t i = 0; i < sightings.size(); ++i) {
    if (sightings[i].shots >= 2) continue;
    std::vector<Sighting> rest(sightings.begin(), sightings.end());
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(i));
    if (rest.empty() || !holds(Fuse(rest).Error())) return false;
  }
  return true;
}

bool IsShiftBorneOut(Sightings sightings, const Vector6& shift) {
  return HoldsWithoutAnyOneShot(sightings, [&](const PoseError& rest) {
    return Square(InSigmas(rest.mean, rest.covariance)) -
               Square(InSigmas(rest.mean - shift, rest.covariance)) >=
           kLeastSupport;
  });
}

// Older checks may narrow what newer ones show, but never outvote them.
bool CouldHideAKnock(Sightings sightings, const v1::Tolerance& tolerance) {
  for (size_t newest = 1; newest < sightings.size(); ++newest) {
    if (LiesOutside(Fuse(sightings.first(newest)).offset, tolerance)) return true;
  }
  return !IsBoundedBy(sightings.front().Error(), tolerance, kGrossTolerances);
}

Judgement JudgeSeries(CheckSeries series, const v1::Tolerance& tolerance) {
  const PoseError own = series.sightings.front().Error();
  if (series.sightings.front().shots >= 2 && OutcomeOf(own, tolerance) == Outcome::kWrong)
    return {Outcome::kWrong, own, own};

  const Sightings sightings = series.sightings;
  const PoseError pooled = Fuse(sightings).Error();
  const bool borne_out = IsShiftBorneOut(sightings, pooled.mean);
  const auto is_near = [&](const PoseError& rest) {
    return IsBoundedBy(rest, tolerance, kGrossTolerances);
  };
  const bool is_one_shot = sightings.size() == 1 && sightings.front().shots < 2;
  Outcome outcome = OutcomeOf(pooled, tolerance);
  if (is_one_shot || (outcome == Outcome::kWrong && !borne_out)) {
    outcome = Outcome::kOneShot;
  } else if (outcome == Outcome::kRight && CouldHideAKnock(sightings, tolerance)) {
    outcome = Outcome::kOwnTooWeak;
  } else if (outcome == Outcome::kRight) {
    outcome = HoldsWithoutAnyOneShot(sightings, is_near) ? Outcome::kRight : Outcome::kOneShot;
  }
  const bool may_report_movement =
      !is_one_shot && (outcome == Outcome::kRight || borne_out || !IsSignificant(pooled));
  return {outcome, own, pooled, std::move(series.job_ids), may_report_movement};
}

// No knock carries a sensor half a metre. If one placement of a target says so, and nothing bears
// it out, then files of different moments are the likelier cause.
bool IsALoneLeap(const v1::Calibration& check, const std::string& sensor, const Vector6& offset) {
  constexpr double kLongestKnockM = 0.5;
  return offset.head<3>().norm() > kLongestKnockM &&
         std::ranges::any_of(check.assumptions(), [&](const v1::Assumption& assumption) {
           return assumption.name() == "TARGET_STILL" && assumption.sensor() == sensor;
         });
}

}  // namespace

bool RestsOnScene(const v1::Calibration& check, const std::string& sensor) {
  return check.provenance().spec().targets().empty() && check.sensors().at(sensor).has_scene();
}

Judgement JudgeSensor(const v1::Calibration& checked, const v1::Calibration& check,
                      const std::string& sensor, std::span<const v1::Calibration> earlier) {
  const v1::Tolerance& tolerance = ToleranceOf(sensor, check);
  if (RestsOnScene(check, sensor))
    return JudgeSeries(GatherSeries(checked, check, sensor, earlier), tolerance);
  const UncertainPose found = MountingsOf(check).at(sensor);
  const PoseError error = {
      Difference(found.pose, Between(MountingsOf(checked), check.reference(), sensor).pose),
      found.covariance};
  if (IsALoneLeap(check, sensor, error.mean)) return {Outcome::kOneShot, error, error};
  const PoseError noise = {.covariance = error.covariance};
  // Targets that leave a position all but free may have been matched the wrong way round.
  const bool is_free = noise.Translation95() >
                       std::max(thresholds::kUnconstrainedTolerances * tolerance.translation_m(),
                                thresholds::kUnconstrainedM);
  // Targets that are too weak to confirm a version also magnify whatever is misstated of them.
  const bool is_marginal =
      !IsBoundedBy(noise, tolerance) &&
      error.mean.head<3>().norm() < tolerance.translation_m() + noise.Translation95() &&
      error.mean.tail<3>().norm() < Radians(tolerance.rotation_deg()) + noise.Rotation95();
  return {is_free || is_marginal ? Outcome::kUncertain : OutcomeOf(error, tolerance), error, error};
}

}  // namespace boresight::server
