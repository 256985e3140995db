#include "core/targets/board/crossings.h"

#include <algorithm>
#include <cmath>

#include "core/features/cloud_edge.h"
#include "core/features/flat_ranges.h"
#include "core/geometry/least_squares.h"
#include "core/geometry/statistics.h"

namespace boresight::board {
namespace {

// The last ray on the board, and the first off it.
struct Bracket {
  Vector3 on;
  Vector3 off;

  Vector3 Middle() const { return (on + off).normalized(); }
};

std::vector<Bracket> FindBrackets(const std::vector<Return>& patch, const ScanLines& scan,
                                  const Placed& board) {
  const Plane plane = Transform(board.sensor_from_board, Plane());
  const BoardHits hits(board, 0.15 * board.outline.Width());
  const Sweep sweep = OrderLines(patch, scan);
  const auto steps = [&](int a, int b) {
    return std::abs(sweep.azimuths_rad[a] - sweep.azimuths_rad[b]) / sweep.step_rad;
  };

  std::vector<Bracket> sure;
  std::vector<Bracket> silent;  // Those with a missing return in them.
  size_t holes = 0;
  for (const std::vector<int>& line : sweep.lines) {
    std::vector<int> on;  // Indices into `line`.
    for (int k = 0; k < std::ssize(line); ++k) {
      if (!hits.Contains(patch[line[k]])) continue;
      if (!on.empty() && on.back() == k - 1 && steps(line[k - 1], line[k]) > 3.5) ++holes;
      on.push_back(k);
    }
    if (on.size() < 2) continue;
    for (const auto& [end, side] : {std::pair(on.front(), -1), std::pair(on.back(), 1)}) {
      const Vector3& ray = patch[line[end]].ray;
      const int next = end + side >= 0 && end + side < std::ssize(line) ? line[end + side] : -1;
      if (next < 0 || steps(line[end], next) > kLongestDropoutSteps) {
        silent.push_back({ray, RotationFromVector(side * sweep.step_rad * scan.spin_axis) * ray});
      } else if (RangeBeyond(plane, patch[next]) > board.tolerance_m) {
        // Rotate this ray instead of using the next one, because a laser that is offset from the
        // origin appears to change elevation with range.
        const double turn_rad = sweep.azimuths_rad[next] - sweep.azimuths_rad[line[end]];
        (steps(line[end], next) < 1.5 ? sure : silent)
            .push_back({ray, RotationFromVector(turn_rad * scan.spin_axis) * ray});
      }
    }
  }
  // Trust brackets with a missing return only if few returns are missing on the board itself.
  if (4 * holes <= sure.size() + silent.size())
    sure.insert(sure.end(), silent.begin(), silent.end());
  return sure;
}

// Fits a line through one side's crossings and summarises it as an edge. The crossings share much
// of their error, which the adjustment models for each edge.
RaysOnEdge FitEdgeToBrackets(const std::vector<Bracket>& brackets, const Placed& board, int side) {
  constexpr double kLeastSigmaRad = 0.0003;
  RaysOnEdge edge;
  edge.start_m = OnBoard(board.outline.Vertex(side));
  edge.end_m = OnBoard(board.outline.Vertex(side + 1));
  edge.outward = Outward(board.sensor_from_board);
  AllowForAperture(board.sensor_from_board, edge);
  // In these coordinates, an edge that is straight in space is a straight line.
  const Vector3 start = (board.sensor_from_board * edge.start_m).normalized();
  const Vector3 end = (board.sensor_from_board * edge.end_m).normalized();
  Matrix3 frame;
  frame << (end - start).normalized(), start.cross(end).normalized(), (start + end).normalized();

  std::vector<std::pair<Vector2, double>> weighted;
  Vector2 mean = Vector2::Zero();
  double weights = 0;
  for (const Bracket& bracket : brackets) {
    const double weight =
        1 / (Square(frame.col(1).dot(bracket.off - bracket.on)) / 12 + Square(kLeastSigmaRad));
    mean +=
        weight *
        weighted.emplace_back((frame.transpose() * bracket.Middle()).hnormalized(), weight).first;
    weights += weight;
  }
  mean /= weights;
  Matrix2 moments = Matrix2::Zero();
  for (const auto& [place, weight] : weighted)
    moments += weight * (place - mean) * (place - mean).transpose();
  const double spread = std::sqrt(moments(0, 0) / weights);
  edge.one_ray = spread < 0.02 * (end - start).norm();
  const double slope = edge.one_ray ? 0 : moments(0, 1) / moments(0, 0);
  // The line's errors are independent at one standard deviation to each side of the mean.
  for (int i = 0; i < 2; ++i) {
    const double along = edge.one_ray ? 0 : (2 * i - 1) * spread;
    edge.rays[i] = (frame * (mean + along * Vector2(1, slope)).homogeneous()).normalized();
  }
  const double scatter = (moments(1, 1) - slope * moments(0, 1) + 2) /
                         std::max(static_cast<double>(brackets.size()), 2.0);
  edge.covariance = (edge.one_ray ? 1 : 2) * std::max(scatter, 1.0) / weights * Matrix2::Identity();
  return edge;
}

}  // namespace

BoardHits::BoardHits(const Placed& board, double margin_m)
    : board_(board),
      board_from_sensor_(board.sensor_from_board.inverse()),
      plane_(Transform(board.sensor_from_board, Plane())),
      margin_m_(margin_m) {}

bool BoardHits::Contains(const Return& sample) const {
  return std::abs(RangeBeyond(plane_, sample)) < board_.tolerance_m &&
         board_.outline.Outside(PlaneCrossing(board_from_sensor_, sample.ray) / board_.scale)
                 .first < margin_m_;
}

std::vector<RaysOnEdge> FindCrossings(const std::vector<Return>& patch, const ScanLines& scan,
                                      const Placed& board) {
  const std::vector<Bracket> brackets = FindBrackets(patch, scan, board);
  const Pose board_from_sensor = board.sensor_from_board.inverse();
  std::vector<Vector2> places;
  std::vector<double> gaps_m;
  for (const Bracket& bracket : brackets) {
    places.push_back(PlaneCrossing(board_from_sensor, bracket.Middle()));
    gaps_m.push_back((PlaneCrossing(board_from_sensor, bracket.off) -
                      PlaneCrossing(board_from_sensor, bracket.on))
                         .norm());
  }

  // Fit the whole outline to the crossings, so that a hand is an outlier even on a side that has
  // only one crossing.
  const double sigma_m = 0.002 + Median(gaps_m) / 3;
  const auto laid = [&](const Eigen::VectorXd& x, const Vector2& place) -> Vector2 {
    return Eigen::Rotation2Dd(x[0]) * (place + x.segment<2>(1)) / (board.scale + x[3]);
  };
  const auto residuals = [&](const Eigen::VectorXd& x) {
    Eigen::VectorXd all(places.size() + 4);
    for (Eigen::Index i = 0; i < std::ssize(places); ++i)
      all[i] = Softened(board.outline.Outside(laid(x, places[i])).first / sigma_m, 1.5);
    all.tail<4>() = x / 0.05;
    return all;
  };
  const Eigen::VectorXd x = Minimise(residuals, Eigen::Vector4d::Zero());
  std::vector<double> offs_m;
  for (const Vector2& place : places) offs_m.push_back(board.outline.Outside(laid(x, place)).first);
  const double limit_m = 3.5 * std::clamp(RobustSigma(offs_m), 0.8 * sigma_m, 2.5 * sigma_m);

  // A line that runs along a side would fix it precisely, and ends there only because it has met a
  // stand or a hand. So a line must leave through its side at some ten degrees or more.
  constexpr double kLeastSine = 0.17;
  const auto place_of = [&](const Vector3& ray) {
    return laid(x, PlaneCrossing(board_from_sensor, ray));
  };
  std::vector<std::vector<Bracket>> by_side(board.outline.size());
  for (size_t i = 0; i < places.size(); ++i) {
    const Vector2 place = laid(x, places[i]);
    const int side = board.outline.Outside(place).second;
    // A crossing close to a vertex could belong to either side, so it is dropped.
    const double to_vertex_m = std::min((place - board.outline.Vertex(side)).norm(),
                                        (place - board.outline.Vertex(side + 1)).norm());
    const Vector2 way = (place_of(brackets[i].off) - place_of(brackets[i].on)).normalized();
    const bool leaves = board.outline.Outward(side).dot(way) > kLeastSine;
    if (std::abs(offs_m[i]) < limit_m && to_vertex_m > 2 * sigma_m && leaves)
      by_side[side].push_back(brackets[i]);
  }
  std::vector<RaysOnEdge> edges;
  for (int side = 0; side < board.outline.size(); ++side) {
    if (!by_side[side].empty()) edges.push_back(FitEdgeToBrackets(by_side[side], board, side));
  }
  return edges;
}

}  // namespace boresight::board
