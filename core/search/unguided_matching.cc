#include "core/search/unguided_matching.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/registration.h"
#include "core/geometry/statistics.h"
#include "core/solve/thresholds.h"

namespace boresight {
namespace {

constexpr double kMatchReward = 20;
constexpr double kMostCost = 20;
constexpr double kInlierChiSquared = 14;
constexpr size_t kMostAnchors = 1500;

// A camera's candidate taken for another sensor's hypothesis, under one of the target's symmetries.
struct CandidateMatch {
  CameraPoseHypothesis::Match match;
  const Hypothesis* candidate;
  Pose root_from_target;
  Eigen::Quaterniond root_from_camera;
  double cost = 0;
  double slack_rad = 0;
};

std::vector<Vector3> Corners(const TargetModel& target, const Pose& pose) {
  return BoxCorners(target.extent_m, pose);
}

std::vector<CandidateMatch> AllCandidateMatches(const Rig& rig,
                                                const std::vector<Hypothesis>& candidates,
                                                const std::vector<Hypothesis>& hypotheses,
                                                const Association& association) {
  std::vector<CandidateMatch> pairs;
  for (int s = 0; s < std::ssize(hypotheses); ++s) {
    const Hypothesis& seen = hypotheses[s];
    const TargetModel& target = rig.targets[seen.target];
    // An image has no scale, so it cannot confirm an object of the wrong size that may be
    // furniture.
    if (!association.root_from_sensor[seen.sensor] ||
        (seen.doubtful && target.imitation == TargetModel::Imitation::kAlways))
      continue;
    for (int c = 0; c < std::ssize(candidates); ++c) {
      const Hypothesis& candidate = candidates[c];
      if (candidate.shot != seen.shot || candidate.target != seen.target) continue;
      for (const Matrix3& symmetry : target.symmetries) {
        const Pose pose = *association.root_from_sensor[seen.sensor] * seen.sensor_from_target *
                          MakePose(symmetry, Vector3::Zero());
        pairs.push_back(
            {{c, s},
             &candidate,
             pose,
             Eigen::Quaterniond(pose.linear() * candidate.sensor_from_target.linear().transpose()),
             std::min(seen.cost + candidate.cost, kMostCost),
             seen.slack_rad + candidate.slack_rad});
      }
    }
  }
  std::ranges::stable_sort(pairs, {}, &CandidateMatch::cost);
  return pairs;
}

// A camera places a target far better across its view than along it.
double ChiSquaredAt(const CandidateMatch& pair, const Pose& root_from_camera) {
  const Pose& seen = pair.candidate->sensor_from_target;
  const Vector6 off = Difference(root_from_camera.inverse() * pair.root_from_target, seen);
  const double range_m = seen.translation().norm();
  const double along_m = off.head<3>().dot(seen.translation()) / range_m;
  return Square(along_m / (0.02 + 0.025 * range_m)) +
         (off.head<3>().squaredNorm() - Square(along_m)) / Square(0.02 + 0.005 * range_m) +
         off.tail<3>().squaredNorm() / Square(Radians(3) + pair.slack_rad / 4);
}

// One pair alone gives the camera's orientation only to several degrees.
bool MayAgree(const CandidateMatch& a, const CandidateMatch& b) {
  const double gate_rad = Radians(15) + a.slack_rad / 2 + b.slack_rad / 2;
  if (std::abs(a.root_from_camera.dot(b.root_from_camera)) < 1 - Square(gate_rad) / 8) return false;
  const Vector3 in_root = b.root_from_target.translation() - a.root_from_target.translation();
  const Vector3 in_camera =
      b.candidate->sensor_from_target.translation() - a.candidate->sensor_from_target.translation();
  return (a.root_from_camera * in_camera - in_root).norm() <
         0.15 + 0.05 * b.candidate->sensor_from_target.translation().norm() +
             0.7 * gate_rad * in_root.norm();
}

class Consensus {
 public:
  Consensus(const Rig& rig, const CandidateMatch& anchor)
      : rig_(rig), places_{&anchor}, pose_(Fit(places_)) {}

  // Takes in a pair at a new place, if one pose then fits them all.
  void Offer(const CandidateMatch& pair) {
    const Hypothesis& own = *pair.candidate;
    const auto clashes = [&](const CandidateMatch* member) {
      const Hypothesis& other = *member->candidate;
      return (own.shot == other.shot && own.target == other.target) ||
             LookAlike(rig_.targets[own.target], own.sensor_from_target, rig_.targets[other.target],
                       other.sensor_from_target);
    };
    if (std::ranges::any_of(places_, clashes)) return;
    places_.push_back(&pair);
    const Pose pose = Fit(places_);
    if (std::ranges::all_of(places_, [&](const CandidateMatch* p) {
          return ChiSquaredAt(*p, pose) < kInlierChiSquared;
        })) {
      pose_ = pose;
    } else {
      places_.pop_back();
    }
  }

  const std::vector<const CandidateMatch*>& places() const { return places_; }
  const Pose& pose() const { return pose_; }

 private:
  Pose Fit(const std::vector<const CandidateMatch*>& pairs) const {
    std::vector<Vector3> in_root;
    std::vector<Vector3> in_camera;
    for (const CandidateMatch* pair : pairs) {
      const TargetModel& target = rig_.targets[pair->candidate->target];
      std::ranges::copy(Corners(target, pair->root_from_target), std::back_inserter(in_root));
      std::ranges::copy(Corners(target, pair->candidate->sensor_from_target),
                        std::back_inserter(in_camera));
    }
    return Register(in_root, in_camera);
  }

  const Rig& rig_;
  std::vector<const CandidateMatch*> places_;
  Pose pose_;
};

// Marks the pairs that it rests on as used.
CameraPoseHypothesis GrowConsensus(const Rig& rig, const std::vector<CandidateMatch>& pairs,
                                   const CandidateMatch& anchor, std::vector<bool>& used) {
  Consensus consensus(rig, anchor);
  std::vector<const CandidateMatch*> near;
  for (const CandidateMatch& pair : pairs) {
    if (MayAgree(anchor, pair)) near.push_back(&pair);
  }
  std::ranges::stable_sort(near, {}, [&](const CandidateMatch* pair) {
    return pair->cost +
           pair->root_from_camera.angularDistance(anchor.root_from_camera) / Radians(1);
  });
  for (const CandidateMatch* pair : near) consensus.Offer(*pair);

  CameraPoseHypothesis pose{consensus.pose(), {}, static_cast<int>(consensus.places().size())};
  pose.range_m = anchor.candidate->sensor_from_target.translation().norm();
  for (const CandidateMatch* pair : consensus.places()) {
    pose.matches.push_back(pair->match);
    pose.support += kMatchReward - (pair->cost + ChiSquaredAt(*pair, consensus.pose())) / 2;
  }
  for (const CandidateMatch* pair : near) {
    if (!(ChiSquaredAt(*pair, consensus.pose()) < kInlierChiSquared)) continue;
    used[pair - pairs.data()] = true;
    if (std::ranges::count(consensus.places(), pair) == 0) pose.matches.push_back(pair->match);
  }
  return pose;
}

}  // namespace

bool CameraPoseHypothesis::PutsTheCameraNear(const CameraPoseHypothesis& other) const {
  const Vector6 off = Difference(root_from_camera, other.root_from_camera);
  return off.tail<3>().norm() < thresholds::kSamePoseRad &&
         off.head<3>().norm() <
             thresholds::kSamePoseM + (thresholds::kSamePosePerM + off.tail<3>().norm()) * range_m;
}

bool LookAlike(const TargetModel& a, const Pose& camera_from_a, const TargetModel& b,
               const Pose& camera_from_b) {
  const auto spread = [](const TargetModel& target, const Pose& pose) {
    double sum = 0;
    for (const Vector3& corner : Corners(target, pose))
      sum += (corner.normalized() - pose.translation().normalized()).squaredNorm() / 8;
    return std::sqrt(sum);
  };
  const double own_rad = spread(a, camera_from_a);
  return (camera_from_a.translation().normalized() - camera_from_b.translation().normalized())
                 .norm() < thresholds::kSamePlaceRadii * own_rad &&
         std::abs(std::log(own_rad / spread(b, camera_from_b))) < thresholds::kSamePlaceLogScale;
}

std::vector<CameraPoseHypothesis> MatchUnguided(const Rig& rig,
                                                const std::vector<Hypothesis>& candidates,
                                                const std::vector<Hypothesis>& hypotheses,
                                                const Association& association) {
  const std::vector<CandidateMatch> pairs =
      AllCandidateMatches(rig, candidates, hypotheses, association);
  std::vector<bool> used(pairs.size());
  std::vector<CameraPoseHypothesis> all;
  for (size_t i = 0; i < pairs.size() && all.size() < kMostAnchors; ++i) {
    if (used[i]) continue;
    CameraPoseHypothesis& pose = all.emplace_back(GrowConsensus(rig, pairs, pairs[i], used));
    double baseline_m = INFINITY;
    for (const std::optional<Pose>& placed : association.root_from_sensor) {
      if (!placed) continue;
      baseline_m = std::min(baseline_m,
                            (placed->translation() - pose.root_from_camera.translation()).norm());
    }
    pose.side_penalty = SidePenalty(baseline_m, pose.range_m);
  }
  std::ranges::stable_sort(
      all, {}, [](const CameraPoseHypothesis& p) { return p.side_penalty - p.support; });
  std::vector<CameraPoseHypothesis> distinct;
  for (CameraPoseHypothesis& pose : all) {
    const auto near = [&](const CameraPoseHypothesis& kept) {
      return kept.PutsTheCameraNear(pose);
    };
    if (std::ranges::none_of(distinct, near)) distinct.push_back(std::move(pose));
  }
  return distinct;
}

}  // namespace boresight
