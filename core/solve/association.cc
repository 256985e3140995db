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
using Tracks = std::vector<Track>;

// A hypothesis taken for one reading of an object, and the sensor's pose that follows.
struct Match {
  int detection = 0;
  int reading = 0;
  Track::Element seen;
  Pose root_from_sensor;
  Vector3 target_in_root;
  double cost = 0;
  double slack_rad = 0;  // Of its two hypotheses together.
  double misfit = 0;     // The part of its cost that is for straying from the other matches.
};

// Most matches are turned far from an anchor, which their quaternions show at a glance.
class RotationIndex {
 public:
  explicit RotationIndex(const std::vector<Match>& matches)
      : count_(static_cast<int>(matches.size())),
        turns_(Eigen::MatrixX4f::Zero(count_ + kBlock, 4)) {
    for (int i = 0; i < count_; ++i) {
      turns_.row(i) = QuaternionOf(matches[i]);
      most_slack_rad_ = std::max(most_slack_rad_, matches[i].slack_rad);
    }
  }

  // Every match that may be within the gate, in order.
  [[gnu::flatten]] std::vector<int> Near(const Match& anchor) const {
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
  static constexpr int kBlock = 16;  // So many matches are compared at once.

  static Eigen::Vector4f QuaternionOf(const Match& match) {
    return Eigen::Quaterniond(match.root_from_sensor.linear()).coeffs().cast<float>();
  }

  int count_;
  Eigen::MatrixX4f turns_;
  double most_slack_rad_ = 0;
};

struct PoseHypothesis {
  int sensor = 0;
  Pose root_from_sensor;
  std::vector<Match> matches;
  double score = 0;
  std::optional<Vector6> ambiguity;
  bool side_assumed = false;
};

class RigBuilder {
 public:
  RigBuilder(const Rig& rig, const std::vector<Hypothesis>& hypotheses, int root)
      : rig_(rig), hypotheses_(hypotheses), poses_(rig.sensors.size()) {
    Accept({root, Pose::Identity(), {}, 0, std::nullopt});
  }

  // Places the first sensor that is sure, or else the surest. False when no more can be placed.
  bool Grow() {
    std::optional<PoseHypothesis> next;
    const auto rank = [](const PoseHypothesis& h) {
      return std::tuple(h.ambiguity.has_value(), h.side_assumed, h.score);
    };
    for (int sensor = 0; sensor < std::ssize(poses_); ++sensor) {
      if (poses_[sensor]) continue;
      auto best = BestHypothesis(sensor);
      if (best && (!next || rank(*best) < rank(*next))) next = std::move(best);
      if (next && !next->ambiguity && !next->side_assumed) break;
    }
    if (next) Accept(*next);
    return next.has_value();
  }

  Association Finish() const {
    Association association{poses_, SettleReadings(rig_, objects_), ambiguities_, side_assumed_};
    DropUnlinked(hypotheses_, order_, association);
    return association;
  }

 private:
  // Pusztai et al. 2018, section 4.2: the rigid motion that best brings the corners of the shared
  // targets together.
  Pose RegisterCorners(const std::vector<Match>& matches) const {
    std::map<int, const Match*> best;
    for (const Match& match : matches) {
      // A target that was barely seen would only spoil it.
      if (match.cost < matches.front().cost + kTieMargin / 2)
        best.try_emplace(match.detection, &match);
    }
    std::vector<Vector3> in_sensor;
    std::vector<Vector3> in_root;
    for (const auto& [object, match] : best) {
      const Hypothesis& hypothesis = hypotheses_[match->seen.hypothesis];
      for (const Vector3& corner :
           BoxCorners(rig_.targets[hypothesis.target].Extent(), hypothesis.sensor_from_target)) {
        in_sensor.push_back(corner);
        in_root.push_back(match->root_from_sensor * corner);
      }
    }
    return Register(in_root, in_sensor);
  }

  std::vector<Match> Matches(int sensor) const {
    std::vector<Match> matches;
    for (int index = 0; index < std::ssize(hypotheses_); ++index) {
      const Hypothesis& hypothesis = hypotheses_[index];
      if (hypothesis.sensor != sensor) continue;
      for (int object = 0; object < std::ssize(objects_); ++object) {
        for (int reading = 0; reading < std::ssize(objects_[object]); ++reading) {
          const Track& placement = objects_[object][reading];
          if (placement.shot != hypothesis.shot || placement.target != hypothesis.target ||
              hypotheses_[placement.seen.front().hypothesis].parent_sensor !=
                  hypothesis.parent_sensor)
            continue;
          for (const Matrix3& turn : rig_.targets[hypothesis.target].symmetries) {
            matches.push_back(
                {object,
                 reading,
                 {index, turn},
                 placement.root_from_target * MakePose(turn, Vector3::Zero()) *
                     hypothesis.sensor_from_target.inverse(),
                 placement.root_from_target.translation(),
                 placement.cost / placement.seen.size() + hypothesis.cost,
                 hypotheses_[placement.seen.front().hypothesis].slack_rad + hypothesis.slack_rad});
          }
        }
      }
    }
    std::ranges::stable_sort(matches, {}, &Match::cost);
    return matches;
  }

  [[gnu::flatten]] bool Agrees(const Match& anchor, const Match& other) const {
    const Vector3 in_sensor = hypotheses_[other.seen.hypothesis].sensor_from_target.translation();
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
  double Penalty(int sensor, const Match& anchor) const {
    const Vector3 position = anchor.root_from_sensor.translation();
    const double range_m = (position - anchor.target_in_root).norm();
    double side_penalty = kOtherSidePenalty;
    for (const Track::Element& seen : objects_[anchor.detection][anchor.reading].seen) {
      const Vector3 other = poses_[hypotheses_[seen.hypothesis].sensor]->translation();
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

  bool Doubtful(const Match& match) const {
    const auto doubtful = [&](const Track::Element& s) {
      return hypotheses_[s.hypothesis].doubtful;
    };
    return doubtful(match.seen) ||
           std::ranges::all_of(objects_[match.detection][match.reading].seen, doubtful);
  }

  // Whether the target could be matched in a way that puts the sensor elsewhere.
  bool HasOtherWays(const Match& anchor, const std::vector<Match>& matches) const {
    return std::ranges::any_of(matches, [&](const Match& p) { return !Agrees(anchor, p); });
  }

  // Matches objects one to one, best first, and keeps every reading on which a match agrees.
  std::optional<PoseHypothesis> Try(int sensor, const Match& anchor,
                                    const std::vector<Match>& matches,
                                    const RotationIndex& index) const {
    const double penalty = Penalty(sensor, anchor);
    PoseHypothesis candidate{sensor, anchor.root_from_sensor, {}, penalty, std::nullopt};
    std::map<int, std::pair<int, int>> matched;  // From object to the hypothesis's shot and object.
    std::set<std::pair<int, int>> used;
    std::set<std::pair<int, int>> readings;
    for (const int i : index.Near(anchor)) {
      const Match& match = matches[i];
      if (!Agrees(anchor, match)) continue;
      const Hypothesis& hypothesis = hypotheses_[match.seen.hypothesis];
      const std::pair sighted(hypothesis.shot, hypothesis.detection);
      if (!matched.contains(match.detection) && used.insert(sighted).second) {
        matched[match.detection] = sighted;
        candidate.score += std::min(match.cost, kMatchReward - 1) - kMatchReward;
      }
      const auto taken = matched.find(match.detection);
      if (taken != matched.end() && taken->second == sighted &&
          readings.emplace(match.detection, match.reading).second) {
        candidate.matches.push_back(match);
      }
    }
    if (matched.size() == 1 && Doubtful(anchor) && penalty > kDoubtfulPenaltyLimit)
      return std::nullopt;
    candidate.side_assumed = matched.size() == 1 && penalty > 0 && HasOtherWays(anchor, matches);
    return candidate;
  }

  std::optional<PoseHypothesis> BestHypothesis(int sensor) const {
    const std::vector<Match> matches = Matches(sensor);
    std::vector<const Match*> anchors;
    std::set<std::pair<int, int>> anchored;
    for (const Match& anchor : matches) {
      const Hypothesis& hypothesis = hypotheses_[anchor.seen.hypothesis];
      if (anchored.size() < kMostAnchors) anchored.emplace(hypothesis.shot, hypothesis.detection);
      if (anchored.contains({hypothesis.shot, hypothesis.detection})) anchors.push_back(&anchor);
    }
    const RotationIndex index(matches);
    std::vector<std::optional<PoseHypothesis>> tried(anchors.size());
    InParallel(static_cast<int>(anchors.size()),
               [&](int i) { tried[i] = Try(sensor, *anchors[i], matches, index); });
    std::vector<PoseHypothesis> candidates;
    for (std::optional<PoseHypothesis>& candidate : tried) {
      if (candidate) candidates.push_back(std::move(*candidate));
    }
    if (candidates.empty()) return std::nullopt;
    std::ranges::stable_sort(candidates, {}, &PoseHypothesis::score);
    PoseHypothesis& best = candidates.front();
    for (const PoseHypothesis& rival : candidates) {
      if (rival.score > best.score + kTieMargin) break;
      const Match& first = rival.matches.front();
      if (std::ranges::none_of(best.matches, [&](const Match& p) { return Agrees(p, first); })) {
        best.ambiguity = Difference(rival.root_from_sensor, best.root_from_sensor);
        break;
      }
    }
    Sharpen(matches, best);
    return std::move(best);
  }

  // A board that is nearly symmetric can be misread by both sensors alike, and still pass the
  // gates. Only how closely it agrees with the other shots tells.
  void Sharpen(std::vector<Match> matches, PoseHypothesis& candidate) const {
    if (std::ranges::none_of(candidate.matches, [](const Match& p) { return p.slack_rad > 0; }))
      return;
    for (int round = 0; round < 2; ++round) {
      Match anchor = candidate.matches.front();
      anchor.root_from_sensor = RegisterCorners(candidate.matches);
      for (Match& match : matches) {
        const Vector3 in_sensor =
            hypotheses_[match.seen.hypothesis].sensor_from_target.translation();
        const double off_m = (anchor.root_from_sensor * in_sensor - match.target_in_root).norm();
        const double off_rad =
            Difference(anchor.root_from_sensor, match.root_from_sensor).tail<3>().norm();
        const double misfit = 2 * std::log1p(Square(off_m / (0.01 * in_sensor.norm() + 0.01)) +
                                             Square(off_rad / Radians(3)));
        match.cost += misfit - std::exchange(match.misfit, misfit);
      }
      std::ranges::stable_sort(matches, {}, &Match::cost);
      const auto sharper = Try(candidate.sensor, anchor, matches, RotationIndex(matches));
      if (sharper && !sharper->matches.empty()) candidate.matches = sharper->matches;
    }
  }

  // Two things cannot stand in one place. A hypothesis there that matched nothing is a poor fit to
  // the same thing, unless it is the earlier, lone one that is poor.
  void AddObject(Tracks added) {
    const auto cost = [](const Tracks& object) {
      return std::ranges::min(object, {}, &Track::cost).cost;
    };
    const Track& first = added.front();
    const auto there = std::ranges::find_if(objects_, [&](const Tracks& object) {
      return object.front().shot == first.shot &&
             rig_.targets[object.front().target].kind == rig_.targets[first.target].kind &&
             rig_.targets[first.target].Measured() &&
             (object.front().root_from_target.translation() - first.root_from_target.translation())
                     .norm() < 0.8 * rig_.targets[first.target].LeastSide();
    });
    const auto by_same_sensor = [&](const Tracks& object) {
      return hypotheses_[object.front().seen.back().hypothesis].sensor == order_.back();
    };
    if (there == objects_.end() || by_same_sensor(*there)) {
      objects_.push_back(std::move(added));
    } else if (there->front().seen.size() == 1 && cost(added) < cost(*there)) {
      *there = std::move(added);
    }
  }

  void Accept(const PoseHypothesis& candidate) {
    const Pose root_from_sensor =
        order_.empty() ? Pose::Identity() : RegisterCorners(candidate.matches);
    poses_[candidate.sensor] = root_from_sensor;
    order_.push_back(candidate.sensor);
    if (candidate.ambiguity) ambiguities_.push_back({candidate.sensor, *candidate.ambiguity});
    if (candidate.side_assumed && !candidate.ambiguity) side_assumed_.push_back(candidate.sensor);

    std::map<int, Tracks> narrowed;
    std::set<std::pair<int, int>> used;
    for (const Match& match : candidate.matches) {
      const Hypothesis& hypothesis = hypotheses_[match.seen.hypothesis];
      Track& reading =
          narrowed[match.detection].emplace_back(objects_[match.detection][match.reading]);
      reading.seen.push_back(match.seen);
      reading.cost += hypothesis.cost + match.misfit;
      used.emplace(hypothesis.shot, hypothesis.detection);
    }
    for (auto& [object, readings] : narrowed) objects_[object] = std::move(readings);

    // What only this sensor has seen so far may link the next one.
    std::map<std::pair<int, int>, Tracks> fresh;
    for (int index = 0; index < std::ssize(hypotheses_); ++index) {
      const Hypothesis& hypothesis = hypotheses_[index];
      if (hypothesis.sensor != candidate.sensor ||
          used.contains({hypothesis.shot, hypothesis.detection}))
        continue;
      fresh[{hypothesis.shot, hypothesis.detection}].push_back(
          {hypothesis.shot,
           hypothesis.target,
           root_from_sensor * hypothesis.sensor_from_target,
           {{index, Matrix3::Identity()}},
           hypothesis.cost});
    }
    for (auto& [key, readings] : fresh) AddObject(std::move(readings));
  }

  const Rig& rig_;
  const std::vector<Hypothesis>& hypotheses_;
  std::vector<std::optional<Pose>> poses_;
  std::vector<int> order_;  // In which the sensors were placed.
  std::vector<Tracks> objects_;
  std::vector<Ambiguity> ambiguities_;
  std::vector<int> side_assumed_;
};

}  // namespace

double SidePenalty(double baseline_m, double range_m) {
  return std::min(0.1 + 10 * Square(baseline_m / std::max(range_m, 0.1)) +
                      4 * std::log(std::max(baseline_m / 0.6, 1.0)),
                  kOtherSidePenalty);
}

Association Associate(const Rig& rig, const std::vector<Hypothesis>& hypotheses, int root) {
  RigBuilder builder(rig, hypotheses, root);
  while (builder.Grow()) {
  }
  return builder.Finish();
}

}  // namespace boresight
