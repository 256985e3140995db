#include "core/assess/mistakes.h"

#include <algorithm>
#include <array>
#include <set>

#include <functional>
#include "core/assess/stated_lenses.h"
#include "core/inputs/job_variants.h"
#include "core/sensors/input_error.h"
#include "core/solve/thresholds.h"
#include "core/targets/in_station.h"
#include "core/targets/validation.h"

namespace boresight {
namespace {

constexpr size_t kMostShotsTried = 7;
constexpr int kMostTrials = 12;  // In a job, so that a hopeless one still ends soon.

// The findings that a wrong pairing of targets gives. A size or a lens that is a little off, or too
// few data, is no sign of one.
bool ContradictsPose(const Diagnosis& diagnosis) {
  constexpr std::array kReasons = {Reason::kAmbiguous,    Reason::kCloudsDisagree,
                                   Reason::kInconsistent, Reason::kNominalMismatch,
                                   Reason::kPoorFit,      Reason::kSensorMoved};
  return diagnosis.Blocks() && std::ranges::count(kReasons, diagnosis.reason) > 0;
}

// How well one sensor agrees with the others.
struct Agreement {
  int views = 0;     // That the poses rest on, and that were found without their help.
  double share = 0;  // Those views, over the shots that it shares.
  double share_with_guided = 0;
  bool clean = false;      // Nothing contradicts its pose.
  bool lens_fits = false;  // Nor its intrinsics.
  // A pose prior or the scene, and not just a target's shape, says which way round it is.
  bool confirmed = false;
};

Agreement AgreementOf(const Solution& solution, const Diagnoses& diagnoses, int sensor) {
  Agreement agreement;
  const Inputs& inputs = *solution.inputs;
  int shots = 0;
  for (int shot = 0; shot < inputs.shots(); ++shot)
    shots +=
        inputs.FindCapture(shot, sensor) != nullptr && inputs.job().shots[shot].size() > 1 ? 1 : 0;
  for (const Track& track : solution.association.tracks) {
    const auto is_guided = [&](const Track::Element& element) {
      return solution.detections.hypotheses[element.hypothesis].guided;
    };
    const auto is_own = [&](const Track::Element& element) {
      return solution.detections.hypotheses[element.hypothesis].sensor == sensor;
    };
    if (!solution.estimate.sensors[sensor] || std::ranges::none_of(track.elements, is_own) ||
        std::ranges::count(solution.estimate.views, View{track.shot, sensor, track.target}) == 0)
      continue;
    agreement.share_with_guided += 1 / std::max<double>(shots, 1);
    // The station stands in for a second sensor.
    if (std::ranges::count_if(track.elements, std::not_fn(is_guided)) >= (track.in_station ? 1 : 2))
      ++agreement.views;
  }
  agreement.share = agreement.views / std::max<double>(shots, 1);
  agreement.clean = agreement.views > 0;
  agreement.lens_fits = true;
  for (const Diagnosis& d : diagnoses) {
    if (d.subject.sensor.value_or(sensor) != sensor) continue;
    agreement.clean &= !ContradictsPose(d);
    agreement.lens_fits &=
        d.reason != Reason::kIntrinsicsMismatch || d.strength != Strength::kRejected;
  }
  agreement.confirmed =
      agreement.clean && agreement.lens_fits &&
      std::ranges::count(diagnoses, Reason::kSameSideAssumed, &Diagnosis::reason) == 0;
  return agreement;
}

class MistakeSearch {
 public:
  MistakeSearch(const Solution& solution, const Checks& checks, const Diagnoses& diagnoses)
      : solution_(solution), inputs_(*solution.inputs), checks_(checks) {
    for (int sensor = 0; sensor < inputs_.sensors(); ++sensor)
      agreements_.push_back(AgreementOf(solution, diagnoses, sensor));
  }

  Diagnoses Run() {
    std::vector<int> suspects;
    for (int sensor = 0; sensor < inputs_.sensors(); ++sensor) {
      if (sensor != solution_.rig.reference &&
          (IsSuspect(sensor) || !agreements_[sensor].lens_fits))
        suspects.push_back(sensor);
    }
    Diagnoses found;
    std::set<int> explained;
    for (const int a : suspects) {
      for (const int b : suspects) {
        if (a >= b || explained.contains(a) || explained.contains(b) || !AreSwapped(a, b)) continue;
        explained.insert({a, b});
        found.push_back({Reason::kSensorsSwapped, Strength::kRejected, {a}, figures::Swapped{b}});
        found.push_back({Reason::kSensorsSwapped, Strength::kRejected, {b}, figures::Swapped{a}});
      }
    }
    for (const int sensor : suspects) {
      const std::optional<int> partner = PartnerOf({sensor});
      if (explained.contains(sensor) || !IsSuspect(sensor) || !partner) continue;
      const Job part = PartOfJob(inputs_, {*partner, sensor}, kMostShotsTried);
      auto mistake = FindMirroring(part, sensor, *partner);
      if (!mistake) mistake = FindMispairing(part, sensor, *partner);
      if (mistake) found.push_back(std::move(*mistake));
    }
    return found;
  }

 private:
  const std::string& NameOf(int sensor) const { return inputs_.sensor(sensor).name; }

  bool IsSuspect(int sensor) const {
    return !agreements_[sensor].clean ||
           agreements_[sensor].share_with_guided < thresholds::kLeastAgreeingShare;
  }

  // The sensor to compare these with: the one with the most detections in their shots, of those
  // that are not suspect themselves.
  std::optional<int> PartnerOf(const std::vector<int>& sensors) const {
    std::vector<int> counts(inputs_.sensors());
    for (const Hypothesis& h : solution_.detections.hypotheses) {
      const auto took_part = [&](int s) {
        return h.shot != kNoShot && inputs_.FindCapture(h.shot, s) != nullptr;
      };
      if (!h.doubtful && std::ranges::count(sensors, h.sensor) == 0 &&
          std::ranges::any_of(sensors, took_part) &&
          (h.sensor == solution_.rig.reference || !IsSuspect(h.sensor)))
        ++counts[h.sensor];
    }
    const auto most = std::ranges::max_element(counts);
    return *most > 0 ? std::optional<int>(most - counts.begin()) : std::nullopt;
  }

  // The agreement of each of a variant's sensors, in its own order.
  std::vector<Agreement> Try(const Job& variant) {
    std::vector<Agreement> agreements(variant.sensors.size());
    if (++trials_ > kMostTrials) return agreements;
    try {
      const JobTargets targets = ValidateAndListTargets(variant);
      const Inputs inputs(variant, RulesFor(targets));
      Solution solved = AdjustJointly(
          DetectAndAssociate(inputs, targets.calibration, [](double, const std::string&) {}));
      TestStatedLenses(solved);
      const Diagnoses diagnoses = checks_(solved);
      for (int i = 0; i < inputs.sensors(); ++i) agreements[i] = AgreementOf(solved, diagnoses, i);
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): then that is not the mistake.
    }
    return agreements;
  }

  bool HasManyMoreViews(const Agreement& tried, int sensor) const {
    return tried.views >= thresholds::kViewsToShowAMistake &&
           tried.share >= thresholds::kMistakeLead * agreements_[sensor].share;
  }

  // One view will do if the job's own contradicts a prior or the scene, and this one does not.
  bool IsBetter(const Agreement& tried, int sensor) const {
    const Agreement& own = agreements_[sensor];
    return HasManyMoreViews(tried, sensor) ||
           (tried.confirmed && !(own.clean && own.lens_fits) &&
            tried.share >= std::max(own.share, thresholds::kLeastAgreeingShare));
  }

  bool AreSwapped(int a, int b) {
    const std::optional<int> partner = PartnerOf({a, b});
    if (!partner || inputs_.sensor(a).kind != inputs_.sensor(b).kind) return false;
    const std::vector<Agreement> tried = Try(WithFilesSwapped(
        PartOfJob(inputs_, {*partner, a, b}, kMostShotsTried), NameOf(a), NameOf(b)));
    return IsBetter(tried[1], a) && IsBetter(tried[2], b);
  }

  // Mirroring either of two sensors gives the same shapes, so only a pose prior, or a third sensor
  // that agrees with the partner, says which it is.
  std::optional<Diagnosis> FindMirroring(const Job& part, int sensor, int partner) {
    const auto finding = [&](int which, int other, bool either, const Agreement& tried) {
      return Diagnosis{Reason::kMirrored,
                       HasManyMoreViews(tried, sensor) ? Strength::kRejected : Strength::kSuspected,
                       {which},
                       figures::Mirrored{other, either, tried.views}};
    };
    const bool either = !agreements_[partner].clean || inputs_.sensors() == 2;
    const Agreement own = Try(WithMirrored(part, NameOf(sensor)))[1];
    if (IsBetter(own, sensor)) return finding(sensor, partner, either, own);
    if (!either || !StatedPosePrior(solution_.rig, partner, sensor)) return std::nullopt;
    const Agreement other = Try(WithMirrored(part, NameOf(partner)))[1];
    return IsBetter(other, sensor) ? std::optional(finding(partner, sensor, false, other))
                                   : std::nullopt;
  }

  std::optional<Diagnosis> FindMispairing(const Job& part, int sensor, int partner) {
    for (const int later : {1, -1, 2, -2}) {
      if (std::ssize(part.shots) - std::abs(later) < thresholds::kViewsToShowAMistake ||
          agreements_[sensor].share * thresholds::kMistakeLead > 1)
        break;
      const Agreement tried = Try(WithCapturesFromEarlier(part, NameOf(sensor), later))[1];
      if (HasManyMoreViews(tried, sensor)) {
        return Diagnosis{Reason::kShotsMispaired,
                         Strength::kRejected,
                         {sensor},
                         figures::Mispaired{partner, later, tried.views}};
      }
    }
    return std::nullopt;
  }

  const Solution& solution_;
  const Inputs& inputs_;
  const Checks& checks_;
  std::vector<Agreement> agreements_;
  int trials_ = 0;
};

}  // namespace

void ExplainByMistakes(const Solution& solution, const Checks& checks, Diagnoses& diagnoses) {
  const auto& targets = solution.rig.targets;
  const auto may_be_mistaken = [](const TargetModel& own) {
    return own.HasStatedSize() || IsTheRoom(own);
  };
  if (targets.empty() || !std::ranges::all_of(targets, may_be_mistaken)) return;
  const Diagnoses mistakes = MistakeSearch(solution, checks, diagnoses).Run();
  if (mistakes.empty()) return;
  // Whatever the data say of a sensor or a target is then an effect of the mistake.
  std::erase_if(diagnoses, [](const Diagnosis& d) {
    return d.reason != Reason::kRayOrigin && d.reason != Reason::kImageOrientation;
  });
  diagnoses.insert(diagnoses.begin(), mistakes.begin(), mistakes.end());
}

void CheckScannersAreUpright(const Solution& solution, Diagnoses& diagnoses) {
  const Rig& rig = solution.rig;
  for (int scanner = 0; scanner < std::ssize(rig.sensors); ++scanner) {
    const auto& own = solution.estimate.sensors[scanner];
    // One whose orientation is all but free may come out any way up.
    if (!rig.sensors[scanner].is_scanner || !own || own->error.Rotation95() > Radians(30)) continue;
    for (int camera = 0; camera < std::ssize(rig.sensors); ++camera) {
      if (!rig.sensors[camera].is_camera || !solution.estimate.sensors[camera] ||
          StatedPosePrior(rig, scanner, camera))
        continue;
      // A camera's y points down.
      const double cosine =
          -solution.PoseOf(scanner).linear().col(2).dot(solution.PoseOf(camera).linear().col(1));
      if (cosine < thresholds::kUpsideDownCosine)
        diagnoses.push_back(
            {Reason::kMirrored, Strength::kSuspected, {scanner}, figures::UpsideDown{camera}});
    }
  }
}

}  // namespace boresight
