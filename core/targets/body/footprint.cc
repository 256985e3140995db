#include "core/targets/body/footprint.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"
#include "core/solve/thresholds.h"

namespace boresight::body {
namespace {

constexpr double kSquareSigmaRad = Radians(2.5);  // How accurately a person aligns a board by eye.
constexpr double kStandoffSigmaM = 0.002;
// A stand-off may have been measured this far above or below the part of the board that was seen.
constexpr double kLeverM = 0.3;

Vector3 Outward(const Candidate& board) { return -board.surface.plane.normal; }

// x forward and z along `up`, with the yaw that suits all four boards.
Matrix3 Axes(const BySide<Candidate>& boards, const Vector3& up) {
  const Vector3 forward =
      Outward(boards[0]) - Outward(boards[2]) + (Outward(boards[1]) - Outward(boards[3])).cross(up);
  Matrix3 axes;
  axes << up.cross(forward).cross(up).normalized(), up.cross(forward).normalized(), up;
  return axes;
}

Vector3 SideAxis(const Matrix3& axes, int side) { return (side < 2 ? 1 : -1) * axes.col(side % 2); }

// The footprint, along the first two axes.
Eigen::AlignedBox2d EnclosedRectangle(const BySide<Candidate>& boards, const Matrix3& axes) {
  const auto reach = [&](int side) {
    return SideAxis(axes, side).dot(boards[side].surface.centre) - boards[side].standoff_m;
  };
  return {Vector2(-reach(2), -reach(3)), Vector2(reach(0), reach(1))};
}

struct Scored {
  Choice choice;
  Matrix3 axes;
  Eigen::AlignedBox2d outline;
  double cost = 0;
};

std::optional<Scored> Score(const BySide<Candidate>& boards,
                            const std::optional<Matrix3>& expected_axes) {
  const Vector3 up = (Outward(boards[0]) - Outward(boards[2]))
                         .cross(Outward(boards[1]) - Outward(boards[3]))
                         .normalized();
  const Matrix3 axes = Axes(boards, up);
  Scored scored{{boards, up}, axes, EnclosedRectangle(boards, axes)};
  const Vector2 size_m = scored.outline.sizes();
  if (size_m.minCoeff() < 0.2 || size_m.y() > 5) return std::nullopt;
  for (int side = 0; side < 4; ++side) {
    // Each board stands across from its side, and at about the height of the next one.
    const int along = 1 - side % 2;
    const Vector3& centre = boards[side].surface.centre;
    if (std::abs(axes.col(along).dot(centre) - scored.outline.center()[along]) >
            size_m[along] / 2 + 0.5 ||
        std::abs(up.dot(centre - boards[(side + 1) % 4].surface.centre)) > 2) {
      return std::nullopt;
    }
    const double skew = (Outward(boards[side]) - SideAxis(axes, side)).norm() / kSquareSigmaRad;
    if (skew > 4) return std::nullopt;
    scored.cost += boards[side].cost + Square(skew);
  }
  if (expected_axes && VectorFromRotation(expected_axes->transpose() * axes).norm() > Radians(20))
    scored.cost += 2 * thresholds::kBodyAmbiguityMargin;
  return scored;
}

}  // namespace

std::optional<Choice> ChooseBoards(const BySide<std::vector<Candidate>>& candidates,
                                   const std::optional<Matrix3>& expected_axes) {
  const auto at = [](const Candidate& a, const Candidate& b, double cosine) {
    return std::abs(Outward(a).dot(Outward(b)) - cosine) < 0.35;
  };
  std::vector<Scored> all;
  for (const Candidate& front : candidates[0]) {
    for (const Candidate& left : candidates[1]) {
      if (!at(front, left, 0)) continue;
      for (const Candidate& rear : candidates[2]) {
        if (!at(front, rear, -1)) continue;
        for (const Candidate& right : candidates[3]) {
          if (!at(left, right, -1)) continue;
          if (const auto scored = Score({front, left, rear, right}, expected_axes))
            all.push_back(*scored);
        }
      }
    }
  }
  if (all.empty()) return std::nullopt;
  const Scored& best = *std::ranges::min_element(all, {}, &Scored::cost);
  Choice choice = best.choice;
  // A choice that gives the same footprint, as another sensor's view of a board does, is not a
  // rival.
  choice.ambiguous = std::ranges::any_of(all, [&](const Scored& other) {
    const bool same =
        (other.axes - best.axes).norm() < thresholds::kSameBodyAxes &&
        (other.outline.sizes() - best.outline.sizes()).norm() < thresholds::kSameBodySizeM;
    return !same && other.cost < best.cost + thresholds::kBodyAmbiguityMargin;
  });
  return choice;
}

Footprint MeasureFootprint(const BySide<Candidate>& boards, const Surface& ground) {
  const Vector3& up = ground.plane.normal;
  const Matrix3 axes = Axes(boards, up);
  const Eigen::AlignedBox2d outline = EnclosedRectangle(boards, axes);
  const Vector3 origin =
      axes * Vector3(outline.center().x(), outline.center().y(), ground.plane.offset_m);
  Footprint footprint{outline.sizes().x(), outline.sizes().y(), MakePose(axes, origin)};

  double measured_yaw = 0;
  double scattered_yaw = 0;
  for (int side = 0; side < 4; ++side) {
    const Surface& surface = boards[side].surface;
    footprint.side_sigmas_m[side] =
        std::hypot(surface.sigma_m, kStandoffSigmaM, kLeverM * surface.plane.normal.dot(up));
    footprint.variances[side % 2] += Square(footprint.side_sigmas_m[side] / 2);
    measured_yaw += Square(surface.sigma_rad / 4);
    scattered_yaw += Square(Outward(boards[side]).dot(SideAxis(axes, (side + 1) % 4))) / (3 * 4);
  }
  footprint.variances[2] =
      Square(ground.sigma_m) + Square(ground.sigma_rad * (origin - ground.centre).norm());
  footprint.variances.tail<3>() << Square(ground.sigma_rad), Square(ground.sigma_rad),
      std::max(measured_yaw, scattered_yaw);
  return footprint;
}

}  // namespace boresight::body
