#pragma once

// The residual of each kind of evidence, for doubles and for automatic derivatives alike.
// A pose is seven numbers: a translation, then a quaternion as x y z w.

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <utility>

#include "core/solve/parameters.h"

namespace boresight {

using PoseBlock = std::array<double, 7>;

inline PoseBlock ToBlock(const Pose& pose) {
  const Vector3 t = pose.translation();
  const Eigen::Quaterniond q(pose.linear());
  return {t.x(), t.y(), t.z(), q.x(), q.y(), q.z(), q.w()};
}

inline Pose FromBlock(const PoseBlock& block) {
  return MakePose(Eigen::Quaterniond(&block[3]).normalized().toRotationMatrix(),
                  Vector3(block.data()));
}

// Takes a target's stated geometry into a sensor's frame.
template <typename T>
class SensorFromTarget {
 public:
  using Vector = Eigen::Vector3<T>;

  SensorFromTarget(const T* sensor, const T* target, const T* stretch)
      : scale_(Vector::Ones() + Vector(stretch)) {
    const Eigen::Quaternion<T> back = Eigen::Quaternion<T>(sensor + 3).conjugate();
    rotation_ = back * Eigen::Quaternion<T>(target + 3);
    translation_ = back * Vector(Vector(target) - Vector(sensor));
  }

  Vector Direction(const Vector3& direction) const { return rotation_ * direction.cast<T>(); }
  const Vector& Origin() const { return translation_; }

  Vector Printed(const Vector3& point) const {
    return rotation_ * Vector(scale_.z() * point.cast<T>()) + translation_;
  }

  Vector Point(const Vector3& point) const {
    return rotation_ * Vector(scale_.cwiseProduct(point.cast<T>())) + translation_;
  }

  // The m for which the plane is m·p = 1.
  Vector PlaneVector(const Plane& plane) const {
    const Vector normal = rotation_ * Vector(plane.normal.cast<T>().cwiseQuotient(scale_));
    return normal / (plane.offset_m + normal.dot(translation_));
  }

 private:
  Vector scale_;
  Eigen::Quaternion<T> rotation_;
  Vector translation_;
};

struct RangesResidual {
  const Observation* observation;

  template <typename T>
  bool operator()(const T* sensor, const T* target, const T* stretch, const T* offset_m,
                  T* residuals) const {
    const SensorFromTarget<T> view(sensor, target, stretch);
    const RangeSummary& summary = observation->ranges;
    std::vector<T> x;
    for (size_t i = 0; i < summary.fitted_planes.size(); ++i) {
      const Eigen::Vector3<T> plane = view.PlaneVector(observation->evidence.planes[i]);
      for (int k = 0; k < 3; ++k) x.push_back(plane[k] - summary.fitted_planes[i][k]);
    }
    x.push_back(*offset_m);
    x.push_back(*offset_m * *offset_m);
    for (int row = 0; row < summary.whitened.rows(); ++row) {
      residuals[row] = T(summary.constant[row]);
      for (int k = 0; k < std::ssize(x); ++k) residuals[row] += summary.whitened(row, k) * x[k];
    }
    return true;
  }
};

// A camera's ray, as it would be with another focal length and, unless that is null, another lens.
template <typename T>
Eigen::Vector3<T> Refocused(const Vector3& ray, const Vector3& per_focal, const T& focal,
                            const RayPerLens* per_lens, const T* lens) {
  Eigen::Vector3<T> moved;
  for (int i = 0; i < 3; ++i) {
    moved[i] = ray[i] + focal * per_focal[i];
    for (int k = 0; lens != nullptr && k < kLensTerms; ++k) moved[i] += (*per_lens)(i, k) * lens[k];
  }
  return moved;
}

// Pixels per radian grow with the focal length. Were a miss not scaled by this, a longer lens would
// seem to shrink the noise of every point, and many noisy points would draw it out.
template <typename T>
T Magnification(const T& focal) {
  return 1.0 + focal;
}

// Hands out an observation's Evidence::rays_per_lens in order, or null if it has none.
class LensCursor {
 public:
  explicit LensCursor(const Evidence& evidence)
      : next_(evidence.rays_per_lens.empty() ? nullptr : evidence.rays_per_lens.data()) {}

  const RayPerLens* Take(int rays) {
    return next_ == nullptr ? nullptr : std::exchange(next_, next_ + rays);
  }

 private:
  const RayPerLens* next_;
};

// Each residual of a ray has two forms, and the one with a lens needs `per_lens`.

// How far each ray is from the plane through the sensor and the edge, times `whiten`.
struct EdgeResidual {
  const RaysOnEdge* edge;
  Matrix2 whiten = Matrix2::Identity();
  const RayPerLens* per_lens = nullptr;

  template <typename T>
  bool operator()(const T* sensor, const T* target, const T* stretch, const T* focal,
                  const T* growth, T* residuals) const {
    return operator()<T>(sensor, target, stretch, focal, growth, nullptr, residuals);
  }

  template <typename T>
  bool operator()(const T* sensor, const T* target, const T* stretch, const T* focal,
                  const T* growth, const T* lens, T* residuals) const {
    const SensorFromTarget<T> view(sensor, target, stretch);
    const Eigen::Vector3<T> normal =
        view.Point(edge->start_m).cross(view.Point(edge->end_m)).normalized();
    std::array<T, 2> off;
    for (int i = 0; i < 2; ++i) {
      const Eigen::Vector3<T> ray = Refocused(edge->rays[i], edge->rays_per_focal[i], *focal,
                                              lens != nullptr ? per_lens + i : nullptr, lens);
      off[i] = edge->units_per_rad * normal.dot(ray) - edge->outward * *growth;
    }
    for (int i = 0; i < 2; ++i) residuals[i] = whiten(i, 0) * off[0] + whiten(i, 1) * off[1];
    return true;
  }
};

// From a small turn of a point's ray to the sensor's unit, in two directions.
inline Eigen::Matrix<double, 2, 3> Across(const RayAtPoint& point) {
  if (!point.pixel_per_ray.isZero()) return point.pixel_per_ray;
  return point.units_per_rad * RotationWithZ(point.ray).leftCols<2>().transpose();
}

template <typename T>
T Dot(const Vector3& a, const Eigen::Vector3<T>& b) {
  return a.x() * b.x() + a.y() * b.y() + a.z() * b.z();
}

// How far the point is from the ray, in two directions, times `weight`. It is the point-to-ray
// distance over the range, which for a pinhole is the back-projection error to first order.
struct PointResidual {
  const RayAtPoint* point;
  double weight = 1;
  const RayPerLens* per_lens = nullptr;

  template <typename T>
  bool operator()(const T* sensor, const T* target, const T* stretch, const T* focal,
                  T* residuals) const {
    return operator()<T>(sensor, target, stretch, focal, nullptr, residuals);
  }

  template <typename T>
  bool operator()(const T* sensor, const T* target, const T* stretch, const T* focal, const T* lens,
                  T* residuals) const {
    const SensorFromTarget<T> view(sensor, target, stretch);
    const Eigen::Vector3<T> place =
        point->printed ? view.Printed(point->point_m) : view.Point(point->point_m);
    const Eigen::Vector3<T> off =
        (place - point->origin_m.cast<T>()).normalized() -
        Refocused(point->ray, point->ray_per_focal, *focal, per_lens, lens);
    const Eigen::Matrix<double, 2, 3> across = weight * Across(*point);
    for (int i = 0; i < 2; ++i) residuals[i] = Magnification(*focal) * Dot(across.row(i), off);
    return true;
  }
};

// A spot leaves three residuals, two in the image and one of its range, and its true range takes up
// one. That range is solved for here, and the two residuals at right angles to its effect remain.
// Taking the measured range for the true one would bias the pose, by the square of the noise.
struct SpotResidual {
  const SpotOnBeam* spot;
  double weight = 1;  // Of the image's residuals.
  const RayPerLens* per_lens = nullptr;

  template <typename T>
  bool operator()(const T* sensor, const T* parent_sensor, const T* offset_m, const T* focal,
                  T* residuals) const {
    return operator()<T>(sensor, parent_sensor, offset_m, focal, nullptr, residuals);
  }

  template <typename T>
  bool operator()(const T* sensor, const T* parent_sensor, const T* offset_m, const T* focal,
                  const T* lens, T* residuals) const {
    using Vector = Eigen::Vector3<T>;
    const RayAtPoint& seen = spot->seen;
    const Vector unstretched = Vector::Zero();
    const SensorFromTarget<T> view(sensor, parent_sensor, unstretched.data());
    const Vector start = view.Origin() - seen.origin_m.cast<T>();
    const Vector beam = view.Direction(seen.point_m.normalized());
    const Vector ray = Refocused(seen.ray, seen.ray_per_focal, *focal, per_lens, lens);
    const T measured_m = seen.point_m.norm() - *offset_m;
    const Eigen::Matrix<double, 2, 3> across = weight * Across(seen);
    const auto [range_m, effect] = TrueRange(Magnification(Value(*focal)) * across, Values(start),
                                             Values(beam), Values(ray), Value(measured_m));

    const Vector off =
        Magnification(*focal) * (Vector(start + T(range_m) * beam).normalized() - ray);
    const Vector all(Dot(across.row(0), off), Dot(across.row(1), off),
                     (range_m - measured_m) / spot->range_sigma_m);
    const Matrix3 basis = RotationWithZ(effect.normalized());
    for (int i = 0; i < 2; ++i) residuals[i] = Dot(basis.col(i), all);
    return true;
  }

 private:
  static double Value(double number) { return number; }
  static double Value(const auto& jet) { return jet.a; }
  static Vector3 Values(const auto& v) { return {Value(v.x()), Value(v.y()), Value(v.z())}; }

  // The likeliest range, and the derivative of the three residuals by it. The steps are taken in
  // inverse range, in which the image moves almost linearly.
  std::pair<double, Vector3> TrueRange(const Eigen::Matrix<double, 2, 3>& across,
                                       const Vector3& start, const Vector3& beam,
                                       const Vector3& ray, double measured_m) const {
    double range_m = std::max(measured_m, 0.05);
    Vector3 effect;
    for (int iteration = 0; iteration < 20; ++iteration) {
      const Vector3 place = start + range_m * beam;
      const Vector3 unit = place.normalized();
      Vector3 all;
      all << across * (unit - ray), (range_m - measured_m) / spot->range_sigma_m;
      effect << across * (beam - unit * unit.dot(beam)) / place.norm(), 1 / spot->range_sigma_m;
      const double step = effect.dot(all) / effect.squaredNorm() / range_m;
      range_m /= 1 + std::clamp(step, -0.5, 1.0);
      if (std::abs(step) < 1e-9) break;
    }
    return {range_m, effect};
  }
};

}  // namespace boresight
