#include "core/targets/board/face/template_fit.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"
#include "core/sensors/lidar_model.h"

namespace boresight::board {
namespace {

// The angle, the shift along the board's axes, the relative scale, and the swell.
using PlacingVector = Eigen::Vector<double, 5>;
using PlacingMatrix = Eigen::Matrix<double, 5, 5>;

struct ToneRow {
  double measured = 0;
  double expected = 0;
  PlacingVector jacobian;
  double per_line_shift = 0;
  int group = 0;  // One more than the scan line.
};

[[gnu::flatten]] std::vector<ToneRow> LineariseTones(const Template& model,
                                                     const PlaneSamples& plane,
                                                     const std::vector<Tone>& tones,
                                                     const Placing& placing, double blur_m) {
  const Eigen::Affine2d board_from_plane = placing.BoardFromPlane();
  const Vector2 across = board_from_plane.linear() * plane.across_lines;
  const double step_m = blur_m / 2;
  std::vector<ToneRow> rows;
  for (const Tone& tone : tones) {
    const Vector2 place_m = board_from_plane * tone.place_m;
    if (!model.Covers(place_m, blur_m)) continue;
    const auto at = [&](double x_m, double y_m) {
      return model.Darkness(place_m + Vector2(x_m, y_m), blur_m, placing.swell_m);
    };
    const Vector2 gradient =
        Vector2(at(step_m, 0) - at(-step_m, 0), at(0, step_m) - at(0, -step_m)) / blur_m;
    PlacingVector jacobian;
    jacobian << -Cross(place_m, gradient), -gradient, -gradient.dot(place_m), gradient.norm();
    rows.push_back({tone.darkness, at(0, 0), jacobian, gradient.dot(across), tone.line + 1});
  }
  return rows;
}

// Rescales each scan line's tones, so that its own white is 0 and its own black 1. A line with few
// of either takes them from the rest.
void EqualiseLines(std::vector<ToneRow>& rows, int lines) {
  constexpr double kPooledTones = 4;
  std::vector<Matrix2> normals(lines + 1, Matrix2::Zero());
  std::vector<Vector2> sums(lines + 1, Vector2::Zero());
  Matrix2 normal = 1e-6 * Matrix2::Identity();
  Vector2 sum = Vector2::Zero();
  for (const ToneRow& row : rows) {
    const Vector2 shares(1 - row.expected, row.expected);
    normals[row.group] += shares * shares.transpose();
    sums[row.group] += row.measured * shares;
    normal += shares * shares.transpose();
    sum += row.measured * shares;
  }
  const Vector2 pooled = normal.inverse() * sum;
  for (int group = 0; group <= lines; ++group) {
    sums[group] = (normals[group] + kPooledTones * Matrix2::Identity()).inverse() *
                  (sums[group] + kPooledTones * pooled);
    if (!((sums[group][1] - sums[group][0]) / (pooled[1] - pooled[0]) > 0.25)) sums[group] = pooled;
  }
  for (ToneRow& row : rows) {
    const Vector2& levels = sums[row.group];
    row.measured = std::abs(levels[1] - levels[0]) > 1e-3
                       ? (row.measured - levels[0]) / (levels[1] - levels[0])
                       : row.expected;
  }
}

// One Gauss-Newton step. Returns the information that the tones give.
PlacingMatrix StepPlacing(const Template& model, const PlaneSamples& plane,
                          const std::vector<Tone>& tones, double blur_m, Placing& placing) {
  constexpr double kLeastToneSigma = 0.1;
  constexpr double kLineSigmaRad = 0.0007;  // A ring's error of elevation.
  std::vector<ToneRow> rows = LineariseTones(model, plane, tones, placing, blur_m);
  EqualiseLines(rows, plane.lines);
  std::erase_if(rows, [&](const ToneRow& row) { return row.jacobian[4] * blur_m < 1e-3; });
  std::vector<double> residuals;
  for (const ToneRow& row : rows) residuals.push_back(row.measured - row.expected);
  const double sigma = std::max(RootMeanSquare(residuals), kLeastToneSigma);

  // The last unknown is the shift of one scan line, which is marginalised.
  std::vector<Matrix6> normals(plane.lines + 1, Matrix6::Zero());
  std::vector<Vector6> sums(plane.lines + 1, Vector6::Zero());
  for (size_t i = 0; i < rows.size(); ++i) {
    const double weight = 1 / (Square(sigma) + Square(residuals[i] / 2.5));
    Vector6 row;
    row << rows[i].jacobian, rows[i].per_line_shift;
    normals[rows[i].group].noalias() += weight * row * row.transpose();
    sums[rows[i].group] += weight * residuals[i] * row;
  }
  const PlacingVector prior =
      PlacingVector(0.1, 0.05, 0.05, 0.03, 0.015).cwiseAbs2().cwiseInverse();
  PlacingMatrix normal = prior.asDiagonal();
  PlacingVector sum =
      -prior.cwiseProduct(PlacingVector(0, 0, 0, placing.scale - 1, placing.swell_m));
  const double line_sigma_m = kLineSigmaRad * plane.sensor_from_plane.translation().norm();
  for (int group = 0; group <= plane.lines; ++group) {
    const PlacingVector coupling = normals[group].topRightCorner<5, 1>();
    const double own = normals[group](5, 5) + 1 / Square(line_sigma_m);
    normal += normals[group].topLeftCorner<5, 5>() - coupling * coupling.transpose() / own;
    sum += sums[group].head<5>() - coupling * sums[group][5] / own;
  }
  const PlacingVector step = CholeskySolve(normal, sum);
  if (!step.allFinite()) return prior.asDiagonal();
  placing.shift_m += placing.Axes() * step.segment<2>(1);
  placing.angle_rad += step[0];
  placing.scale = std::clamp(placing.scale * (1 + step[3]), 0.8, 1.25);
  placing.swell_m = model.LimitSwell(placing.swell_m + step[4], blur_m);
  return normal;
}

// The tones that are within `reach_m` of an edge, at most so many.
std::vector<Tone> TonesNearEdges(const Template& model, std::vector<Tone> tones,
                                 const Placing& placing, double reach_m, size_t most) {
  const Eigen::Affine2d board_from_plane = placing.BoardFromPlane();
  std::erase_if(tones,
                [&](const Tone& tone) { return !model.Covers(board_from_plane * tone.place_m); });
  tones = Thinned(tones, 8 * most);
  std::erase_if(tones, [&](const Tone& tone) {
    return std::abs(model.Darkness(board_from_plane * tone.place_m, reach_m) - 0.5) > 0.499;
  });
  return Thinned(tones, most);
}

}  // namespace

double FinestBlur(const PlaneSamples& plane) {
  return std::max(0.7 * kWideBeam.RadiusM(plane.sensor_from_plane.translation().norm()),
                  0.8 * plane.spacing_m);
}

Placing RoughlyFitted(const Template& model, const PlaneSamples& plane,
                      const std::vector<Tone>& tones, Placing start) {
  const std::vector<Tone> near = TonesNearEdges(model, tones, start, model.feature_m() / 2, 400);
  for (const double share : {0.3, 0.25, 0.15, 0.1})
    StepPlacing(model, plane, near, std::max(share * model.feature_m(), FinestBlur(plane)), start);
  return start;
}

TemplateFit FitTemplate(const Template& model, const PlaneSamples& plane,
                        const std::vector<Tone>& tones, Placing start) {
  // Neighbouring tones share errors that the fit does not model, such as the beam's true shape.
  constexpr double kVarianceFactor = 3;
  const double blur_m = FinestBlur(plane);
  const std::vector<Tone> near =
      TonesNearEdges(model, tones, start, 3 * blur_m + std::abs(start.swell_m), 2000);
  PlacingMatrix information;
  for (const double times : {2.0, 1.4, 1.0, 1.0, 1.0})
    information = StepPlacing(model, plane, near, times * blur_m, start);
  return {start,
          kVarianceFactor *
              CholeskySolve(information, PlacingMatrix::Identity().eval()).topLeftCorner<4, 4>()};
}

std::vector<RaysOnEdge> EdgesOfFit(const TemplateFit& fit, const Pose& sensor_from_plane,
                                   bool with_scale) {
  // The square's centre is the place on the board whose error is least, and its sides lie along the
  // axes of that error.
  const Eigen::Matrix4d& c = fit.covariance;
  const Vector2 centre_m = -Vector2(c(0, 2) + c(3, 1), c(3, 2) - c(0, 1)) / (c(0, 0) + c(3, 3));
  Eigen::Matrix<double, 2, 4> at_centre;
  at_centre << -centre_m.y(), 1, 0, centre_m.x(), centre_m.x(), 0, 1, centre_m.y();
  const EigenDecomposition axes = DecomposeSymmetric(at_centre * c * at_centre.transpose());
  const double half_m = std::max(
      1 / std::sqrt(std::max(c(0, 0), with_scale ? c(3, 3) : 0) * axes.values.cwiseInverse().sum()),
      0.02);

  const auto ray = [&](const Vector2& on_board_m) -> Vector3 {
    return (sensor_from_plane * OnBoard(fit.placing.OnPlane(on_board_m))).normalized();
  };
  std::vector<RaysOnEdge> edges;
  for (const int axis : {0, 1}) {
    for (const double side : {-1.0, 1.0}) {
      const Vector2 outward = side * axes.vectors.col(axis);
      const Vector2 tangent(-outward.y(), outward.x());
      const Vector2 middle_m = centre_m + half_m * (with_scale ? outward : Vector2(0.8 * tangent));
      const Vector2 along_m = (with_scale ? 1 : 0.6) * half_m * tangent;
      RaysOnEdge& edge = edges.emplace_back();
      edge.start_m = OnBoard(middle_m - along_m);
      edge.end_m = OnBoard(middle_m + along_m);
      edge.rays = {ray(middle_m - along_m), ray(middle_m + along_m)};
      // Four rays measure the shift along each axis.
      const Vector3 normal = edge.rays[0].cross(edge.rays[1]).normalized();
      const double sigma_rad =
          normal.dot(ray(middle_m + 2 * std::sqrt(axes.values[axis]) * outward));
      edge.covariance = Square(sigma_rad) * Matrix2::Identity();
    }
  }
  return edges;
}

}  // namespace boresight::board
