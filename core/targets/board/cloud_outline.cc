#include "core/targets/board/cloud_outline.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "core/geometry/least_squares.h"
#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"
#include "core/geometry/wide_loops.h"
#include "core/sensors/lidar_model.h"
#include "core/sensors/scan_lines.h"

namespace boresight::board {
namespace {

constexpr double kMostWrongShare = 0.2;
constexpr double kLeastAreaCoverage = 0.3;
constexpr double kLooseScale = 0.06;
constexpr double kTightScale = 0.005;

// Where a ray crosses the patch's plane, and whether it ended there. Blocked rays give no mark.
struct Mark {
  Vector2 place;
  bool hit = false;
};

Polygon HullOf(const Patch& patch) {
  const Pose flat_from_sensor = patch.sensor_from_patch.inverse();
  std::vector<Vector2> solid;
  for (const Return& sample : patch.returns)
    solid.push_back(PlaneCrossing(flat_from_sensor, sample.ray));
  return Polygon(ConvexHull(solid));
}

std::vector<Mark> MarkRays(const RangeView& view, const ScanTraits& traits, const Patch& patch,
                           double reach_m) {
  const Pose flat_from_sensor = patch.sensor_from_patch.inverse();
  const Plane plane = patch.plane();
  const std::vector<Return> rays =
      view.Through(patch.sensor_from_patch.translation(), 1.4 * reach_m);
  std::vector<Mark> marks;
  for (const Return& sample : Thinned(rays, 20000)) {
    const double beyond_m = RangeBeyond(plane, sample);
    if (beyond_m > -patch.tolerance_m)
      marks.push_back({PlaneCrossing(flat_from_sensor, sample.ray), beyond_m < patch.tolerance_m});
  }
  if (const auto scan = FindScanLines(rays, traits.spin_axis)) {
    const Polygon hull = HullOf(patch);
    std::vector<Mark> silent;
    size_t within = 0;
    for (const Vector3& ray : SilentRays(rays, *scan)) {
      const Vector2 place = PlaneCrossing(flat_from_sensor, ray);
      if (hull.Outside(place).first < 0)
        ++within;
      else
        silent.push_back({place, false});
    }
    // Missing returns inside the patch are due to black squares. If there are many, those around it
    // may be too, so they cannot be counted as rays that passed.
    if (within < 2 * scan->lines.size()) marks.insert(marks.end(), silent.begin(), silent.end());
  }
  std::erase_if(marks, [&](const Mark& mark) { return mark.place.norm() > reach_m; });
  return marks;
}

// Marks as vectorised loops need them.
struct MarkColumns {
  explicit MarkColumns(const std::vector<Mark>& marks) {
    for (const Mark& mark : marks) {
      x.push_back(mark.place.x());
      y.push_back(mark.place.y());
      signs.push_back(mark.hit ? 1 : -1);
    }
  }

  std::vector<double> x;
  std::vector<double> y;
  std::vector<double> signs;  // Positive for a hit.
};

// A polygon under a 2D similarity, whose parameters x are an angle, a shift and a log scale.
class TransformedPolygon {
 public:
  TransformedPolygon(const Polygon& polygon, const Eigen::Vector4d& x)
      : polygon_(polygon),
        back_(Eigen::Rotation2Dd(-x[0]).matrix() / std::exp(x[3])),
        shift_(x.segment<2>(1)) {}

  // The mark's signed distance outside the polygon, in metres at the stated size.
  double Outside(const Mark& mark) const {
    return polygon_.Outside(back_ * (mark.place - shift_)).first;
  }
  // How far the mark is on the wrong side of the outline. It is negative on the correct side.
  double Wrong(const Mark& mark) const { return mark.hit ? Outside(mark) : -Outside(mark); }

  // Outside for every mark, with the side that gives it.
  BORESIGHT_WIDE_LOOPS void Outside(const MarkColumns& marks, double* most_m, double* sides) const {
    const size_t count = marks.x.size();
    const double* x = marks.x.data();
    const double* y = marks.y.data();
    std::fill_n(most_m, count, -HUGE_VAL);
    for (int side = 0; side < polygon_.size(); ++side) {
      const Vector2 normal = back_.transpose() * polygon_.Outward(side);
      const double per_x = normal.x();
      const double per_y = normal.y();
      const double offset_m =
          normal.dot(shift_) + polygon_.Outward(side).dot(polygon_.vertices()[side]);
      const double number = side;
#pragma omp simd
      for (size_t i = 0; i < count; ++i) {
        const double distance_m = per_x * x[i] + per_y * y[i] - offset_m;
        const double before_m = most_m[i];
        const double before = sides[i];
        sides[i] = distance_m > before_m ? number : before;
        most_m[i] = distance_m > before_m ? distance_m : before_m;
      }
    }
  }

  // The derivative of Outside with respect to x.
  Eigen::Vector4d Jacobian(const Vector2& mark, int side) const {
    const Vector2 place = back_ * (mark - shift_);
    const Vector2& outward = polygon_.Outward(side);
    const Vector2 per_shift = back_.transpose() * outward;
    return {-Cross(place, outward), -per_shift.x(), -per_shift.y(), -outward.dot(place)};
  }

 private:
  const Polygon& polygon_;
  Matrix2 back_;
  Vector2 shift_;
};

struct SimilarityFit {
  Eigen::Vector4d x;
  double cost = 0;
};

// Minimises a robust hinge loss: a mark has a residual until it is `margin_m` on its correct side.
// The margin centres an edge between scan lines.
[[gnu::flatten]] SimilarityFit FitToMarks(const Polygon& polygon, const MarkColumns& marks,
                                          const Eigen::Vector4d& start, double margin_m,
                                          double sigma_m, double scale_sigma = kLooseScale) {
  const Eigen::Vector4d prior(4, 4, 4, 1 / Square(scale_sigma));
  struct Linearised {
    SimilarityFit fit;
    Eigen::Matrix4d normal;
    Eigen::Vector4d gradient;
  };
  const size_t count = marks.x.size();
  std::vector<double> outside_m(count);
  std::vector<double> sides(count);
  std::vector<size_t> misplaced(count);
  const auto linearise = [&](const Eigen::Vector4d& x) {
    const TransformedPolygon transformed(polygon, x);
    const Eigen::Vector4d off = x - Eigen::Vector4d(start[0], start[1], start[2], 0);
    Linearised at{{x, prior.dot(off.cwiseAbs2())}, prior.asDiagonal(), prior.cwiseProduct(off)};
    transformed.Outside(marks, outside_m.data(), sides.data());
    size_t kept = 0;
    for (size_t i = 0; i < count; ++i) {
      misplaced[kept] = i;
      kept += marks.signs[i] * outside_m[i] + margin_m > 0 ? 1 : 0;
    }
    for (const size_t i : std::span(misplaced).first(kept)) {
      const double sign = marks.signs[i];
      // The loss saturates sooner for a hit: other objects may lie in the plane, whereas no ray
      // passes through a board.
      const double per_most = sign > 0 ? 1.0 / 5 : 1.0 / 16;
      const double wrong = (sign * outside_m[i] + margin_m) * (1 / sigma_m);
      const double damping = 1 / (1 + wrong / 2 + Square(wrong) * per_most);
      const double per_m = sign * damping * (1 + wrong / 4) * (1 / sigma_m);
      const Eigen::Vector4d row =
          per_m * transformed.Jacobian({marks.x[i], marks.y[i]}, static_cast<int>(sides[i]));
      at.fit.cost += damping * Square(wrong);
      at.normal.noalias() += damping * row * row.transpose();
      at.gradient += damping * wrong * row;
    }
    return at;
  };

  // Levenberg-Marquardt. Most marks have no residual, and TinySolver would still multiply their
  // rows.
  Linearised best = linearise(start);
  double lambda = 1e-6;
  for (int iteration = 0; iteration < 12; ++iteration) {
    Eigen::Matrix4d damped = best.normal;
    damped.diagonal() *= 1 + lambda;
    const Linearised tried = linearise(best.fit.x - damped.inverse() * best.gradient);
    const double gain = best.fit.cost - tried.fit.cost;
    lambda = gain > 0 ? lambda / 5 : std::max(5 * lambda, 0.2);
    if (gain > 0) best = tried;
    if (std::abs(gain) < 1e-4 * best.fit.cost) break;
  }
  return best.fit;
}

// Scores a fit by its misclassified marks, the area that its hits cover, and its scale. Returns
// nothing if it is implausible.
std::optional<CloudOutline> ScoreOutline(const Polygon& polygon, const std::vector<Mark>& marks,
                                         const Eigen::Vector4d& x, double range_m) {
  const TransformedPolygon transformed(polygon, x);
  const double width_m = polygon.Width();
  const double slack_m = 0.02 * width_m + kWideBeam.RadiusM(range_m);
  std::vector<Vector2> inside;
  double wrong = 0;
  for (const Mark& mark : marks) {
    const double off_m = transformed.Wrong(mark);
    if (mark.hit && off_m < slack_m) inside.push_back(mark.place);
    // A hit further out is on the floor or another object in the same plane.
    if (off_m > slack_m && (!mark.hit || off_m < 0.25 * width_m)) ++wrong;
  }
  const std::vector<Vector2> hull = ConvexHull(inside);
  if (hull.size() < 3) return std::nullopt;
  CloudOutline outline;
  outline.scale = std::exp(x[3]);
  const double share = wrong / static_cast<double>(inside.size());
  const double coverage = Polygon(hull).Area() / polygon.Area() / Square(outline.scale);
  const double beams = 2 * kWideBeam.RadiusM(range_m) / width_m;
  const double off_scale = std::max(std::abs(x[3] - beams / 2) - beams / 2, 0.0);
  if (share > kMostWrongShare || coverage < kLeastAreaCoverage || off_scale > 0.3)
    return std::nullopt;
  outline.cost = 50 * share + 6 * Square(std::max(1 - coverage, 0.0)) +
                 Square(Softened(off_scale / 0.03, 1.5));
  outline.doubtful = off_scale > 0.07;
  return outline;
}

// Refines and scores a rough fit. A stand in the board's plane can drag a side outward, so a fit
// that strays from the stated size is repeated with a tight prior on the scale.
std::optional<std::pair<SimilarityFit, CloudOutline>> RefineAndScore(const Polygon& polygon,
                                                                     const std::vector<Mark>& marks,
                                                                     const Eigen::Vector4d& start,
                                                                     double range_m) {
  const MarkColumns columns(marks);
  std::optional<std::pair<SimilarityFit, CloudOutline>> best;
  for (const double scale_sigma : {kLooseScale, kTightScale}) {
    const SimilarityFit fit =
        FitToMarks(polygon, columns, start, 0.002 * range_m, 0.005 + 0.002 * range_m, scale_sigma);
    const auto outline = ScoreOutline(polygon, marks, fit.x, range_m);
    if (outline && (!best || outline->cost < best->second.cost)) best = {fit, *outline};
    if (std::abs(fit.x[3]) < 0.03 || !outline) break;
  }
  return best;
}

}  // namespace

std::vector<CloudOutline> FitOutline(const RangeView& view, const ScanTraits& traits,
                                     const Patch& patch, const Shape& shape) {
  constexpr double kNearlyAsGood = 10;
  const double width_m = shape.face.Width();
  const double range_m = patch.sensor_from_patch.translation().norm();
  std::vector<Mark> marks =
      MarkRays(view, traits, patch, 0.65 * shape.face.Diameter() + 0.25 * width_m);
  if (!shape.holes.at_m.empty()) {
    const Polygon hull = HullOf(patch);
    std::erase_if(marks, [&](const Mark& m) { return !m.hit && hull.Outside(m.place).first < 0; });
  }
  const MarkColumns few(Thinned(marks, 250));
  const std::vector<Mark> many = Thinned(marks, 1500);

  std::vector<std::pair<double, CloudOutline>> found;
  for (const Matrix3& face : shape.Faces()) {
    const Polygon polygon = Turned(shape.face, face);
    const auto pose = [&](const Eigen::Vector4d& x) {
      return patch.sensor_from_patch *
             MakePose(RotationFromVector({0, 0, x[0]}) * face, {x[1], x[2], 0});
    };
    std::vector<SimilarityFit> rough;
    for (int degrees = 0; degrees * std::ssize(shape.symmetries) < 360; degrees += 30) {
      rough.push_back(FitToMarks(polygon, few, Eigen::Vector4d(Radians(degrees), 0, 0, 0),
                                 0.08 * width_m, 0.06 * width_m));
    }
    std::ranges::sort(rough, {}, &SimilarityFit::cost);
    std::vector<Pose> tried;
    for (const SimilarityFit& start : rough) {
      const auto same = [&](const Pose& p) {
        return SameWayRound(shape, p, pose(start.x), Radians(8));
      };
      if (start.cost > 1.5 * rough.front().cost + kNearlyAsGood || std::ranges::any_of(tried, same))
        continue;
      tried.push_back(pose(start.x));
      const auto finished = RefineAndScore(polygon, many, start.x, range_m);
      if (!finished) continue;
      found.emplace_back(finished->first.cost, finished->second);
      found.back().second.sensor_from_board = pose(finished->first.x);
    }
  }
  std::ranges::stable_sort(found, {}, [](const auto& entry) { return entry.first; });
  std::vector<CloudOutline> outlines;
  for (auto [cost, outline] : found) {
    const double worse = (cost - found.front().first) / (1 + found.front().first / 50);
    const auto same = [&, &outline = outline](const CloudOutline& other) {
      return SameWayRound(shape, other.sensor_from_board, outline.sensor_from_board, Radians(8));
    };
    outline.cost = found.front().second.cost + worse;
    if (worse < kNearlyAsGood && std::ranges::none_of(outlines, same)) outlines.push_back(outline);
  }
  return outlines;
}

}  // namespace boresight::board
