#include "core/targets/board/border.h"

#include <algorithm>
#include <cmath>

#include "core/features/flat_ranges.h"
#include "core/features/image_edge.h"
#include "core/geometry/statistics.h"

namespace boresight::board {
namespace {

// Each distinct pattern_from_board that the pattern's symmetry leaves possible.
std::vector<Pose> Mountings(const Shape& shape) {
  const Pattern& pattern = *shape.pattern;
  const int quarters = pattern.inner_corners.x() == pattern.inner_corners.y() ? 1 : 2;
  std::vector<Pose> mountings;
  for (const Matrix3& face : shape.Faces()) {
    for (int turn = 0; turn < 4; turn += quarters) {
      const Pose mounting =
          MakePose(RotationFromVector({0, 0, Radians(90) * turn}) * face, Vector3::Zero()) *
          Eigen::Translation3d(OnBoard(-pattern.centre_m));
      const auto same = [&](const Pose& other) {
        return SameWayRound(shape, mounting, other, 0.01) &&
               (mounting.translation() - other.translation()).norm() < 0.002;
      };
      if (std::ranges::none_of(mountings, same)) mountings.push_back(mounting);
    }
  }
  return mountings;
}

// How far outside its predicted position a side was measured, and how clearly it is visible.
struct SideSeen {
  double outside_m = 0;
  double support = 0;
};

std::optional<SideSeen> SeeSide(const Image& image, const Camera& camera, const Polygon& face,
                                const Pose& pose, int side, double reach_px) {
  const auto edge = FindImageEdge(image, camera, pose * OnBoard(face.Vertex(side)),
                                  pose * OnBoard(face.Vertex(side + 1)), reach_px);
  if (!edge || edge->support < 0.4) return std::nullopt;
  std::array<double, 2> offs_m = {};
  for (int i = 0; i < 2; ++i)
    offs_m[i] = face.Outward(side).dot(PlaneCrossing(pose.inverse(), edge->evidence.rays[i]) -
                                       face.Vertex(side));
  if (std::abs(offs_m[0] - offs_m[1]) > 0.01 * face.Width()) return std::nullopt;
  return SideSeen{(offs_m[0] + offs_m[1]) / 2, edge->support};
}

// Picks the mounting whose sides are best supported by the image's edges.
std::optional<Pose> ChooseMounting(const Image* image, const Camera& camera, const Shape& shape,
                                   const Pose& camera_from_pattern) {
  const std::vector<Pose> mountings = Mountings(shape);
  if (mountings.size() == 1 || image == nullptr) return mountings.front();
  std::vector<std::pair<double, const Pose*>> scored;
  for (const Pose& mounting : mountings) {
    double score = 0;
    for (int side = 0; side < shape.face.size(); ++side) {
      if (const auto seen =
              SeeSide(*image, camera, shape.face, camera_from_pattern * mounting, side, 3))
        score += seen->support / (1 + Square(seen->outside_m / 0.005));
    }
    scored.emplace_back(score, &mounting);
  }
  std::ranges::stable_sort(scored, std::greater(), [](const auto& entry) { return entry.first; });
  Pose best = *scored[0].second;
  if (scored[0].first > scored[1].first + 0.3) return best;
  // If the two best mountings differ little, their midpoint is accurate enough.
  const Vector3 apart_m = scored[1].second->translation() - best.translation();
  if (apart_m.norm() > 0.03 || !SameWayRound(shape, best, *scored[1].second, 0.01))
    return std::nullopt;
  return best.pretranslate(apart_m / 2);
}

// A pattern is seldom stuck on exactly where the job says, and that error would go straight into
// the result. So this searches for two opposite sides at their stated distance apart, at every
// shift that the border allows. Returns the shift along the outward normal of `side`.
double MeasureShift(const Image& image, const Camera& camera, const Shape& shape, const Pose& pose,
                    int side) {
  constexpr double kReachPx = 4;
  const Polygon& face = shape.face;
  const Vector2& outward = face.Outward(side);
  const double across_m = outward.dot(face.Vertex(side) - face.Vertex(side + 2));
  const double border_m = (across_m - outward.cwiseAbs().dot(shape.PrintBounds().sizes())) / 2;
  const double pixel_m = pose.translation().norm() / camera.intrinsics().fx;
  const double step_m = std::max(kReachPx * pixel_m, border_m / 12);
  const int steps = static_cast<int>(std::ceil(border_m / step_m - 0.5));
  double best = 0;
  double shift_m = 0;
  for (int step = -steps; step <= steps; ++step) {
    const Pose moved = pose * Eigen::Translation3d(OnBoard(step * step_m * outward));
    const auto one = SeeSide(image, camera, face, moved, side, step_m / pixel_m);
    const auto other =
        one ? SeeSide(image, camera, face, moved, side + 2, step_m / pixel_m) : std::nullopt;
    if (!other || std::abs(one->outside_m + other->outside_m) > 0.008 * across_m + pixel_m)
      continue;
    if (one->support + other->support <= best) continue;
    best = one->support + other->support;
    shift_m = step * step_m + (one->outside_m - other->outside_m) / 2;
  }
  // A smaller shift may be an effect of the board's thickness.
  return std::abs(shift_m) > 0.003 + pixel_m ? shift_m : 0;
}

// Two parallel edges: how far apart they are, and where their middle is.
struct Span {
  double length_m = 0;
  double middle_m = 0;
};

// Among a view's spans along an axis, the one nearest to `wanted` or to its mirror image, if any is
// close.
std::optional<Span> Matching(const BorderView& view, int axis, const Span& wanted) {
  std::optional<Span> best;
  double least_m = 0.003 + 0.008 * wanted.length_m;
  for (const double ahead_m : view[1 + axis]) {
    for (const double behind_m : view[(3 + axis) % 4]) {
      const Span span{ahead_m + behind_m, (ahead_m - behind_m) / 2};
      const double off_m = std::hypot(span.length_m - wanted.length_m,
                                      std::abs(span.middle_m) - std::abs(wanted.middle_m));
      if (off_m >= least_m) continue;
      least_m = off_m;
      best = span;
    }
  }
  return best;
}

std::optional<Span> AgreeOnSpan(const std::vector<BorderView>& views, int axis) {
  std::optional<Span> longest;
  for (const BorderView& view : views) {
    for (const double ahead_m : view[1 + axis]) {
      for (const double behind_m : view[(3 + axis) % 4]) {
        if (longest && ahead_m + behind_m <= longest->length_m) continue;
        std::vector<double> lengths_m;
        std::vector<double> middles_m;
        for (const BorderView& other : views) {
          const auto span = Matching(other, axis, {ahead_m + behind_m, (ahead_m - behind_m) / 2});
          if (!span) continue;
          lengths_m.push_back(span->length_m);
          middles_m.push_back(std::abs(span->middle_m));
        }
        if (lengths_m.size() >= 3 && 2 * lengths_m.size() > views.size())
          longest = {Median(lengths_m), Median(middles_m)};
      }
    }
  }
  return longest;
}

}  // namespace

Vector2 MeasureOutlineShift(const Image& image, const Camera& camera, const Shape& shape,
                            const Pose& camera_from_board) {
  Vector2 shift_m = Vector2::Zero();
  if (!shape.outlined || !shape.holes.at_m.empty() || shape.face.size() != 4 ||
      shape.Blank().symmetries.size() < 2)
    return shift_m;
  for (const int side : {0, 1}) {
    const Pose moved = camera_from_board * Eigen::Translation3d(OnBoard(shift_m));
    shift_m += MeasureShift(image, camera, shape, moved, side) * shape.face.Outward(side);
  }
  return shift_m;
}

std::optional<Pose> PlaceOutline(const Image* image, const Camera& camera, const Shape& shape,
                                 const Pose& camera_from_pattern) {
  auto mounting = ChooseMounting(image, camera, shape, camera_from_pattern);
  if (mounting && image != nullptr)
    mounting->translate(
        OnBoard(MeasureOutlineShift(*image, camera, shape, camera_from_pattern * *mounting)));
  return mounting;
}

BorderView FindBorderLines(const Image& image, const Camera& camera,
                           const Pose& camera_from_pattern, const Pattern& pattern) {
  constexpr double kReachPx = 4;
  const double pixel_m = camera_from_pattern.translation().norm() / camera.intrinsics().fx;
  const double step_m = std::max(kReachPx * pixel_m, kWidestBorderM / 40);
  const Polygon print = Polygon::Rectangle(pattern.Size());
  BorderView view;
  for (int side = 0; side < 4; ++side) {
    for (int step = 0; step * step_m < kWidestBorderM; ++step) {
      const Pose moved =
          camera_from_pattern * Eigen::Translation3d(OnBoard(step * step_m * print.Outward(side)));
      const auto seen = SeeSide(image, camera, print, moved, side, step_m / pixel_m);
      if (!seen) continue;
      // A sharpened image has a fainter line to each side of an edge.
      const auto strongest =
          SeeSide(image, camera, print,
                  moved * Eigen::Translation3d(OnBoard(seen->outside_m * print.Outward(side))),
                  side, 2 * kReachPx);
      if (!strongest || std::abs(strongest->outside_m) > pixel_m) continue;
      const double from_centre_m =
          print.Outward(side).dot(print.Vertex(side)) + step * step_m + seen->outside_m;
      if (view[side].empty() || from_centre_m > view[side].back() + pixel_m)
        view[side].push_back(from_centre_m);
    }
  }
  return view;
}

std::optional<Border> AgreeOnBorder(const std::vector<BorderView>& views) {
  constexpr double kCentredM = 0.004;
  const auto x = AgreeOnSpan(views, 0);
  const auto y = AgreeOnSpan(views, 1);
  if (!x || !y) return std::nullopt;
  // A half turn flips the signs of both offsets but not of their product, so views can vote on
  // that.
  double same = 0;
  for (const BorderView& view : views)
    same += Matching(view, 0, *x).value_or(Span()).middle_m *
            Matching(view, 1, *y).value_or(Span()).middle_m;
  Border border{{x->length_m, y->length_m}, {x->middle_m, std::copysign(y->middle_m, same)}};
  if (border.offset_m.norm() < kCentredM) border.offset_m.setZero();
  return border;
}

}  // namespace boresight::board
