#include "core/solve/association.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "core/geometry/registration.h"
#include "core/geometry/statistics.h"
#include "core/parallel.h"
#include "core/solve/track_selection.h"

namespace boresight {
namespace {

// Scores are on the scale of a chi-squared, and lower is better.
constexpr double kMatchReward = 25;
constexpr double kUnexpectedPenalty = 20;  // Less than a match: agreeing targets outvote a nominal.
constexpr double kDoubtfulPenaltyLimit = 8;
constexpr double kTieMargin = 6;
// Poses are proposed by only so many of the best-fitting things, so that time grows linearly.
constexpr size_t kMostAnchors = 8;
// First poses come from one target each, and are only this good.
constexpr double kGateRad = Radians(12);
constexpr double kGateM = 0.25;
constexpr double kGatePerMetre = 0.12;

constexpr double kOtherSidePenalty = 16;

// One thing in one shot, with every reading of it that is still open.
using Object = std::vector<Placement>;

// A sighting taken for one reading of an object, and the sensor's pose that follows.
struct Pairing {
  int object = 0;
  int reading = 0;
  Placement::Seen seen;
  Pose root_from_sensor;
  Vector3 target_in_root;
  double cost = 0;
  double slack_rad = 0;  // Of its two sightings together.
  double misfit = 0;     // The part of its cost that is for straying from the other pairings.
};

// Most pairings are turned far from an anchor, which their quaternions show at a glance.
class TurnIndex {
 public:
  explicit TurnIndex(const std::vector<Pairing>& pairings)
      : count_(static_cast<int>(pairings.size())),
        turns_(Eigen::MatrixX4f::Zero(count_ + kBlock, 4)) {
    for (int i = 0; i < count_; ++i) {
      turns_.row(i) = QuaternionOf(pairings[i]);
      most_slack_rad_ = std::max(most_slack_rad_, pairings[i].slack_rad);
    }
  }

  // Every pairing that may be within the gate, in order.
  [[gnu::flatten]] std::vector<int> Near(const Pairing& anchor) const {
    const double gate_rad = std::min(kGateRad + anchor.slack_rad + most_slack_rad_, Radians(180));
    const auto least_cosine = static_cast<float>(std::cos(gate_rad / 2) - 1e-5);
    const Eigen::Vector4f q = QuaternionOf(anchor);
    std::vector<int> near;
    for (int first = 0; first < count_; first += kBlock) {
      const auto block = turns_.middleRows<kBlock>(first);
      const Eigen::Vector<float, kBlock> cosines =
          (q[0] * block.col(0) + q[1] * block.col(1) + q[2] * block.col(2) + q[3] * block.col(3))
              .cwiseAbs();
      if (cosines.maxCoeff<Eigen::PropagateNumbers>() < least_cosine) continue;
      for (int i = first; i < std::min(first + kBlock, count_); ++i) {
        if (cosines[i - first] >= least_cosine) near.push_back(i);
      }
    }
    return near;
  }

 private:
  static constexpr int kBlock = 16;  // So many pairings are compared at once.

  static Eigen::Vector4f QuaternionOf(const Pairing& pairing) {
    return Eigen::Quaterniond(pairing.root_from_sensor.linear()).coeffs().cast<float>();
  }

  int count_;
  Eigen::MatrixX4f turns_;
  double most_slack_rad_ = 0;
};

struct Hypothesis {
  int sensor = 0;
  Pose root_from_sensor;
  std::vector<Pairing> pairings;
  double score = 0;
  std::optional<Vector6> tie;
  bool side_assumed = false;
};

class Grower {
 public:
  Grower(const Rig& rig, const std::vector<Sighting>& sightings, int root)
      : rig_(rig), sightings_(sightings), poses_(rig.sensors.size()) {
    Accept({root, Pose::Identity(), {}, 0, std::nullopt});
  }

  // Places the first sensor that is sure, or else the surest. False when no more can be placed.
  bool Grow() {
    std::optional<Hypothesis> next;
    const auto rank = [](const Hypothesis& h) {
      return std::tuple(h.tie.has_value(), h.side_assumed, h.score);
    };
    for (int sensor = 0; sensor < std::ssize(poses_); ++sensor) {
      if (poses_[sensor]) continue;
      auto best = BestHypothesis(sensor);
      if (best && (!next || rank(*best) < rank(*next))) next = std::move(best);
      if (next && !next->tie && !next->side_assumed) break;
    }
    if (next) Accept(*next);
    return next.has_value();
  }

  Association Finish() const {
    Association association{poses_, SettleReadings(rig_, objects_), ties_, side_assumed_};
    DropUnlinked(sightings_, order_, association);
    return association;
  }

 private:
  // Pusztai et al. 2018, section 4.2: the rigid motion that best brings the corners of the shared
  // targets together.
  Pose RegisterCorners(const std::vector<Pairing>& pairings) const {
    std::map<int, const Pairing*> best;
    for (const Pairing& pairing : pairings) {
      // A target that was barely seen would only spoil it.
      if (pairing.cost < pairings.front().cost + kTieMargin / 2)
        best.try_emplace(pairing.object, &pairing);
    }
    std::vector<Vector3> in_sensor;
    std::vector<Vector3> in_root;
    for (const auto& [object, pairing] : best) {
      const Sighting& sighting = sightings_[pairing->seen.sighting];
      for (const Vector3& corner :
           BoxCorners(rig_.targets[sighting.target].Extent(), sighting.sensor_from_target)) {
        in_sensor.push_back(corner);
        in_root.push_back(pairing->root_from_sensor * corner);
      }
    }
    return Register(in_root, in_sensor);
  }

  std::vector<Pairing> Pairings(int sensor) const {
    std::vector<Pairing> pairings;
    for (int index = 0; index < std::ssize(sightings_); ++index) {
      const Sighting& sighting = sightings_[index];
      if (sighting.sensor != sensor) continue;
      for (int object = 0; object < std::ssize(objects_); ++object) {
        for (int reading = 0; reading < std::ssize(objects_[object]); ++reading) {
          const Placement& placement = objects_[object][reading];
          if (placement.shot != sighting.shot || placement.target != sighting.target ||
              sightings_[placement.seen.front().sighting].carrier != sighting.carrier)
            continue;
          for (const Matrix3& turn : rig_.targets[sighting.target].symmetries) {
            pairings.push_back(
                {object,
                 reading,
                 {index, turn},
                 placement.root_from_target * MakePose(turn, Vector3::Zero()) *
                     sighting.sensor_from_target.inverse(),
                 placement.root_from_target.translation(),
                 placement.cost / placement.seen.size() + sighting.cost,
                 sightings_[placement.seen.front().sighting].slack_rad + sighting.slack_rad});
          }
        }
      }
    }
    std::ranges::stable_sort(pairings, {}, &Pairing::cost);
    return pairings;
  }

  [[gnu::flatten]] bool Agrees(const Pairing& anchor, const Pairing& other) const {
    const Vector3 in_sensor = sightings_[other.seen.sighting].sensor_from_target.translation();
    const double apart_m = (anchor.target_in_root - other.target_in_root).norm();
    const Matrix3 rotation = anchor.root_from_sensor.linear();
    const Vector3 place = rotation * in_sensor + anchor.root_from_sensor.translation();
    // The trace of a turn is one more than twice its cosine.
    const double trace = rotation.cwiseProduct(other.root_from_sensor.linear()).sum();
    const double gate_rad = kGateRad + anchor.slack_rad + other.slack_rad;
    return (place - other.target_in_root).norm() <
               kGateM + (kGatePerMetre + anchor.slack_rad / 2) * apart_m &&
           (gate_rad > Radians(180) || trace > 1 + 2 * std::cos(gate_rad));
  }

  // How unlikely a mounting is, before any agreement between targets. Zero only if it is expected.
  double Penalty(int sensor, const Pairing& anchor) const {
    const Vector3 position = anchor.root_from_sensor.translation();
    const double range_m = (position - anchor.target_in_root).norm();
    double side_penalty = kOtherSidePenalty;
    for (const Placement::Seen& seen : objects_[anchor.object][anchor.reading].seen) {
      const Vector3 other = poses_[sightings_[seen.sighting].sensor]->translation();
      const double mean_range_m = (range_m + (other - anchor.target_in_root).norm()) / 2;
      side_penalty = std::min(side_penalty, SidePenalty((position - other).norm(), mean_range_m));
    }
    for (const int placed : order_) {
      const auto expected = ExpectOrGuess(rig_, placed, sensor);
      if (!expected) continue;
      const Vector6 off = Difference(anchor.root_from_sensor, *poses_[placed] * expected->a_from_b);
      const bool near =
          off.head<3>().norm() < expected->slack_m + (0.2 + anchor.slack_rad) * range_m &&
          off.tail<3>().norm() < expected->slack_rad + kGateRad + anchor.slack_rad;
      return near ? 0 : kUnexpectedPenalty + side_penalty;
    }
    return side_penalty;
  }

  bool Doubtful(const Pairing& pairing) const {
    const auto doubtful = [&](const Placement::Seen& s) { return sightings_[s.sighting].doubtful; };
    return doubtful(pairing.seen) ||
           std::ranges::all_of(objects_[pairing.object][pairing.reading].seen, doubtful);
  }

  // Whether the target could be matched in a way that puts the sensor elsewhere.
  bool HasOtherWays(const Pairing& anchor, const std::vector<Pairing>& pairings) const {
    return std::ranges::any_of(pairings, [&](const Pairing& p) { return !Agrees(anchor, p); });
  }

  // Matches objects one to one, best first, and keeps every reading on which a match agrees.
  std::optional<Hypothesis> Try(int sensor, const Pairing& anchor,
                                const std::vector<Pairing>& pairings,
                                const TurnIndex& index) const {
    const double penalty = Penalty(sensor, anchor);
    Hypothesis hypothesis{sensor, anchor.root_from_sensor, {}, penalty, std::nullopt};
    std::map<int, std::pair<int, int>> matched;  // From object to the sighting's shot and object.
    std::set<std::pair<int, int>> used;
    std::set<std::pair<int, int>> readings;
    for (const int i : index.Near(anchor)) {
      const Pairing& pairing = pairings[i];
      if (!Agrees(anchor, pairing)) continue;
      const Sighting& sighting = sightings_[pairing.seen.sighting];
      const std::pair sighted(sighting.shot, sighting.object);
      if (!matched.contains(pairing.object) && used.insert(sighted).second) {
        matched[pairing.object] = sighted;
        hypothesis.score += std::min(pairing.cost, kMatchReward - 1) - kMatchReward;
      }
      const auto match = matched.find(pairing.object);
      if (match != matched.end() && match->second == sighted &&
          readings.emplace(pairing.object, pairing.reading).second) {
        hypothesis.pairings.push_back(pairing);
      }
    }
    if (matched.size() == 1 && Doubtful(anchor) && penalty > kDoubtfulPenaltyLimit)
      return std::nullopt;
    hypothesis.side_assumed = matched.size() == 1 && penalty > 0 && HasOtherWays(anchor, pairings);
    return hypothesis;
  }

  std::optional<Hypothesis> BestHypothesis(int sensor) const {
    const std::vector<Pairing> pairings = Pairings(sensor);
    std::vector<const Pairing*> anchors;
    std::set<std::pair<int, int>> anchored;
    for (const Pairing& anchor : pairings) {
      const Sighting& sighting = sightings_[anchor.seen.sighting];
      if (anchored.size() < kMostAnchors) anchored.emplace(sighting.shot, sighting.object);
      if (anchored.contains({sighting.shot, sighting.object})) anchors.push_back(&anchor);
    }
    const TurnIndex index(pairings);
    std::vector<std::optional<Hypothesis>> tried(anchors.size());
    InParallel(static_cast<int>(anchors.size()),
               [&](int i) { tried[i] = Try(sensor, *anchors[i], pairings, index); });
    std::vector<Hypothesis> hypotheses;
    for (std::optional<Hypothesis>& hypothesis : tried) {
      if (hypothesis) hypotheses.push_back(std::move(*hypothesis));
    }
    if (hypotheses.empty()) return std::nullopt;
    std::ranges::stable_sort(hypotheses, {}, &Hypothesis::score);
    Hypothesis& best = hypotheses.front();
    for (const Hypothesis& rival : hypotheses) {
      if (rival.score > best.score + kTieMargin) break;
      const Pairing& first = rival.pairings.front();
      if (std::ranges::none_of(best.pairings, [&](const Pairing& p) { return Agrees(p, first); })) {
        best.tie = Difference(rival.root_from_sensor, best.root_from_sensor);
        break;
      }
    }
    Sharpen(pairings, best);
    return std::move(best);
  }

  // A board that is nearly symmetric can be misread by both sensors alike, and still pass the
  // gates. Only how closely it agrees with the other shots tells.
  void Sharpen(std::vector<Pairing> pairings, Hypothesis& hypothesis) const {
    if (std::ranges::none_of(hypothesis.pairings, [](const Pairing& p) { return p.slack_rad > 0; }))
      return;
    for (int round = 0; round < 2; ++round) {
      Pairing anchor = hypothesis.pairings.front();
      anchor.root_from_sensor = RegisterCorners(hypothesis.pairings);
      for (Pairing& pairing : pairings) {
        const Vector3 in_sensor =
            sightings_[pairing.seen.sighting].sensor_from_target.translation();
        const double off_m = (anchor.root_from_sensor * in_sensor - pairing.target_in_root).norm();
        const double off_rad =
            Difference(anchor.root_from_sensor, pairing.root_from_sensor).tail<3>().norm();
        const double misfit = 2 * std::log1p(Square(off_m / (0.01 * in_sensor.norm() + 0.01)) +
                                             Square(off_rad / Radians(3)));
        pairing.cost += misfit - std::exchange(pairing.misfit, misfit);
      }
      std::ranges::stable_sort(pairings, {}, &Pairing::cost);
      const auto sharper = Try(hypothesis.sensor, anchor, pairings, TurnIndex(pairings));
      if (sharper && !sharper->pairings.empty()) hypothesis.pairings = sharper->pairings;
    }
  }

  // Two things cannot stand in one place. A sighting there that matched nothing is a poor fit to
  // the same thing, unless it is the earlier, lone one that is poor.
  void AddObject(Object added) {
    const auto cost = [](const Object& object) {
      return std::ranges::min(object, {}, &Placement::cost).cost;
    };
    const Placement& first = added.front();
    const auto there = std::ranges::find_if(objects_, [&](const Object& object) {
      return object.front().shot == first.shot &&
             rig_.targets[object.front().target].kind == rig_.targets[first.target].kind &&
             rig_.targets[first.target].Measured() &&
             (object.front().root_from_target.translation() - first.root_from_target.translation())
                     .norm() < 0.8 * rig_.targets[first.target].LeastSide();
    });
    const auto by_same_sensor = [&](const Object& object) {
      return sightings_[object.front().seen.back().sighting].sensor == order_.back();
    };
    if (there == objects_.end() || by_same_sensor(*there)) {
      objects_.push_back(std::move(added));
    } else if (there->front().seen.size() == 1 && cost(added) < cost(*there)) {
      *there = std::move(added);
    }
  }

  void Accept(const Hypothesis& hypothesis) {
    const Pose root_from_sensor =
        order_.empty() ? Pose::Identity() : RegisterCorners(hypothesis.pairings);
    poses_[hypothesis.sensor] = root_from_sensor;
    order_.push_back(hypothesis.sensor);
    if (hypothesis.tie) ties_.push_back({hypothesis.sensor, *hypothesis.tie});
    if (hypothesis.side_assumed && !hypothesis.tie) side_assumed_.push_back(hypothesis.sensor);

    std::map<int, Object> narrowed;
    std::set<std::pair<int, int>> used;
    for (const Pairing& pairing : hypothesis.pairings) {
      const Sighting& sighting = sightings_[pairing.seen.sighting];
      Placement& reading =
          narrowed[pairing.object].emplace_back(objects_[pairing.object][pairing.reading]);
      reading.seen.push_back(pairing.seen);
      reading.cost += sighting.cost + pairing.misfit;
      used.emplace(sighting.shot, sighting.object);
    }
    for (auto& [object, readings] : narrowed) objects_[object] = std::move(readings);

    // What only this sensor has seen so far may link the next one.
    std::map<std::pair<int, int>, Object> fresh;
    for (int index = 0; index < std::ssize(sightings_); ++index) {
      const Sighting& sighting = sightings_[index];
      if (sighting.sensor != hypothesis.sensor || used.contains({sighting.shot, sighting.object}))
        continue;
      fresh[{sighting.shot, sighting.object}].push_back(
          {sighting.shot,
           sighting.target,
           root_from_sensor * sighting.sensor_from_target,
           {{index, Matrix3::Identity()}},
           sighting.cost});
    }
    for (auto& [key, readings] : fresh) AddObject(std::move(readings));
  }

  const Rig& rig_;
  const std::vector<Sighting>& sightings_;
  std::vector<std::optional<Pose>> poses_;
  std::vector<int> order_;  // In which the sensors were placed.
  std::vector<Object> objects_;
  std::vector<Tie> ties_;
  std::vector<int> side_assumed_;
};

}  // namespace

double SidePenalty(double baseline_m, double range_m) {
  return std::min(0.1 + 10 * Square(baseline_m / std::max(range_m, 0.1)) +
                      4 * std::log(std::max(baseline_m / 0.6, 1.0)),
                  kOtherSidePenalty);
}

Association Associate(const Rig& rig, const std::vector<Sighting>& sightings, int root) {
  Grower grower(rig, sightings, root);
  while (grower.Grow()) {
  }
  return grower.Finish();
}

}  // namespace boresight
