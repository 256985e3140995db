#include "core/targets/box/corner.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"
#include "core/geometry/wide_loops.h"

namespace boresight::box {
namespace {

// When the corner translates and rotates about its apex by a 6-vector delta, the point (u, v) of a
// face moves outward by delta' * J * (1, u, v). This is the type of J.
using FaceJacobian = Eigen::Matrix<double, 6, 3>;

FaceJacobian JacobianOfFace(const Corner& corner, int face) {
  const Vector3 normal = -corner.axes.col(face);
  FaceJacobian outward = FaceJacobian::Zero();
  outward.topLeftCorner<3, 1>() = normal;
  for (int i = 1; i < 3; ++i)
    outward.col(i).tail<3>() = corner.axes.col((face + i) % 3).cross(normal);
  return outward;
}

// The weighted sums over one face's points that form its normal equations in (1, u, v).
struct FaceSums {
  // Adds the equation that the face moves outward by `gap_m` at (u, v).
  void Add(double u, double v, double gap_m, double weight) {
    const double wu = weight * u;
    const double wv = weight * v;
    ones += weight;
    us += wu;
    vs += wv;
    uus += wu * u;
    uvs += wu * v;
    vvs += wv * v;
    rhs[0] += weight * gap_m;
    rhs[1] += wu * gap_m;
    rhs[2] += wv * gap_m;
  }

  double ones = 0, us = 0, vs = 0, uus = 0, uvs = 0, vvs = 0;
  Vector3 rhs = Vector3::Zero();
};

// One Gauss-Newton step.
class GaussNewtonStep {
 public:
  explicit GaussNewtonStep(const Corner& corner)
      : outward{JacobianOfFace(corner, 0), JacobianOfFace(corner, 1), JacobianOfFace(corner, 2)} {}

  // Adds the equation row·delta = gap_m.
  void Add(const Vector6& row, double gap_m, double weight) {
    normal_.noalias() += weight * row * row.transpose();
    rhs_ += weight * gap_m * row;
  }

  [[gnu::flatten]] void Apply(Corner& corner) {
    for (int k = 0; k < 3; ++k) {
      const FaceSums& f = faces[k];
      const Matrix3 moments{{f.ones, f.us, f.vs}, {f.us, f.uus, f.uvs}, {f.vs, f.uvs, f.vvs}};
      normal_ += (outward[k] * moments).lazyProduct(outward[k].transpose());
      rhs_ += outward[k] * f.rhs;
    }
    // Slight damping fixes the directions that no point constrains, such as that of a hidden face.
    normal_.diagonal().array() += 1e-5 * normal_.trace() + 1e-12;
    const Vector6 delta = CholeskySolve(normal_, rhs_);
    corner.apex += delta.head<3>();
    corner.axes = RotationFromVector(delta.tail<3>()) * corner.axes;
  }

  std::array<FaceJacobian, 3> outward;
  std::array<FaceSums, 3> faces;

 private:
  Matrix6 normal_ = Matrix6::Zero();
  Vector6 rhs_ = Vector6::Zero();
};

constexpr std::array<int, 4> kNextAxis = {1, 2, 0, 1};

// Accumulates the FaceSums of a set of points with SIMD. Single precision is ample, because the
// points are stored relative to an origin among them.
class FaceFitter {
 public:
  FaceFitter(std::span<const Vector3> points, const Vector3& origin)
      : origin_(origin),
        offsets_m_(points.size(), 3),
        places_m_(points.size(), 3),
        weights_(points.size(), 3) {
    for (Eigen::Index i = 0; i < offsets_m_.rows(); ++i)
      offsets_m_.row(i) = (points[i] - origin).cast<float>();
  }

  // Assigns each point to the face that it is furthest outside of, with a Tukey weight that is zero
  // beyond `limit_m`. Returns the number of points within `near_m` of their face.
  BORESIGHT_WIDE_LOOPS int Assign(const Corner& corner, double limit_m, double near_m) {
    const Eigen::Matrix3f a = corner.axes.cast<float>();
    const Eigen::Vector3f apex = (corner.axes.transpose() * (corner.apex - origin_)).cast<float>();
    const auto per_limit = static_cast<float>(1 / limit_m);
    const auto within_m = static_cast<float>(near_m);
    const Eigen::Index n = offsets_m_.rows();
    const float* from = offsets_m_.data();
    float* places = places_m_.data();
    float* weights = weights_.data();
    int near = 0;
#pragma omp simd reduction(+ : near)
    for (Eigen::Index i = 0; i < n; ++i) {
      const float x =
          a(0, 0) * from[i] + a(1, 0) * from[n + i] + a(2, 0) * from[2 * n + i] - apex[0];
      const float y =
          a(0, 1) * from[i] + a(1, 1) * from[n + i] + a(2, 1) * from[2 * n + i] - apex[1];
      const float z =
          a(0, 2) * from[i] + a(1, 2) * from[n + i] + a(2, 2) * from[2 * n + i] - apex[2];
      const float lower = y < x ? y : x;
      const float lowest = z < lower ? z : lower;
      const float spare = 1 - lowest * per_limit * lowest * per_limit;
      const float weight = spare > 0 ? spare * spare : 0;  // Tukey's.
      const float of_first_two = z < lower ? 0 : weight;
      places[i] = x;
      places[n + i] = y;
      places[2 * n + i] = z;
      weights[i] = y < x ? 0 : of_first_two;
      weights[n + i] = y < x ? of_first_two : 0;
      weights[2 * n + i] = weight - of_first_two;
      near += std::abs(lowest) < within_m ? 1 : 0;
    }
    return near;
  }

  FaceSums Sum(int face) const {
    const float* weights = weights_.col(face).data();
    const float* depths = places_m_.col(face).data();
    const float* u = places_m_.col(kNextAxis[face]).data();
    const float* v = places_m_.col(kNextAxis[face + 1]).data();
    float ones = 0, us = 0, vs = 0, uus = 0, uvs = 0, vvs = 0, ds = 0, dus = 0, dvs = 0;
#pragma omp simd reduction(+ : ones, us, vs, uus, uvs, vvs, ds, dus, dvs)
    for (Eigen::Index i = 0; i < weights_.rows(); ++i) {
      const float wu = weights[i] * u[i];
      const float wv = weights[i] * v[i];
      ones += weights[i];
      us += wu;
      vs += wv;
      uus += wu * u[i];
      uvs += wu * v[i];
      vvs += wv * v[i];
      ds += weights[i] * depths[i];
      dus += wu * depths[i];
      dvs += wv * depths[i];
    }
    return {ones, us, vs, uus, uvs, vvs, -Vector3(ds, dus, dvs)};
  }

 private:
  Vector3 origin_;
  Eigen::ArrayX3f offsets_m_;
  Eigen::ArrayX3f places_m_;  // Along the corner's axes.
  Eigen::ArrayX3f weights_;   // On each face.
};

}  // namespace

bool Corner::Faces(int k) const {
  constexpr double kLeastCosine = 0.09;  // 85 degrees of incidence.
  return axes.col(k).dot(apex) > kLeastCosine * apex.norm();
}

std::optional<Corner::Entry> Corner::Trace(const Vector3& ray) const {
  Entry entry;
  return CornerTracer(*this).Trace(ray, entry) ? std::optional(entry) : std::nullopt;
}

[[gnu::flatten]] double FitToPoints(std::span<const Vector3> points, double reach_m, double sigma_m,
                                    Corner& corner) {
  constexpr int kIterations = 12;
  double limit_m = reach_m;
  int near = 0;
  FaceFitter fitter(points, corner.apex);
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    GaussNewtonStep step(corner);
    near = fitter.Assign(corner, limit_m, 2 * sigma_m);
    for (int face = 0; face < 3; ++face) step.faces[face] = fitter.Sum(face);
    step.Apply(corner);
    limit_m = std::max(0.75 * limit_m, 3 * sigma_m);
  }
  return near / static_cast<double>(points.size());
}

[[gnu::flatten]] void FitToRanges(const std::vector<std::vector<Return>>& lines, double sigma_m,
                                  double line_sigma_m, Corner& corner) {
  const double prior_weight = Square(sigma_m / std::max(line_sigma_m, 1e-6));
  std::vector<double> offsets_m(lines.size());
  for (int iteration = 0; iteration < 5; ++iteration) {
    const double limit_m = 4.7 * (iteration == 0 ? std::hypot(sigma_m, line_sigma_m) : sigma_m);
    GaussNewtonStep step(corner);
    const CornerTracer tracer(corner);
    for (size_t line = 0; line < lines.size(); ++line) {
      std::array<std::array<double, 3>, 3> terms = {};  // For each face.
      double gaps_m = 0;
      double weights = prior_weight;
      for (const Return& sample : lines[line]) {
        Corner::Entry entry;
        if (!tracer.Trace(sample.ray, entry)) continue;
        const double cosine = std::max(corner.axes.col(entry.face).dot(sample.ray), 0.15);
        const double u = entry.place_m[kNextAxis[entry.face]];
        const double v = entry.place_m[kNextAxis[entry.face + 1]];
        const double gap_m = entry.range_m - sample.range_m;
        const double weight = TukeyWeight(gap_m - offsets_m[line], limit_m);
        const double secant = 1 / cosine;
        step.faces[entry.face].Add(u, v, gap_m * cosine, weight * Square(secant));
        terms[entry.face][0] += weight * secant;
        terms[entry.face][1] += weight * secant * u;
        terms[entry.face][2] += weight * secant * v;
        gaps_m += weight * gap_m;
        weights += weight;
      }
      Vector6 rows = Vector6::Zero();
      for (int k = 0; k < 3; ++k) rows += step.outward[k] * Vector3(terms[k].data());
      // Eliminate the line's offset by its Schur complement.
      step.Add(rows, gaps_m, -1 / weights);
      offsets_m[line] = gaps_m / weights;
    }
    step.Apply(corner);
  }
}

}  // namespace boresight::box
