#pragma once

#include "core/geometry/pose.h"

namespace boresight {

// A weighted sum of vectors' outer products. Eigen would add each as a matrix in memory, whose
// columns straddle its registers, and take several times as long.
class ScatterSum {
 public:
  void Add(double x, double y, double z, double weight = 1) {
    xx_ += weight * x * x;
    xy_ += weight * x * y;
    xz_ += weight * x * z;
    yy_ += weight * y * y;
    yz_ += weight * y * z;
    zz_ += weight * z * z;
  }

  void AddOffset(const Vector3& point, const Vector3& centre) {
    Add(point.x() - centre.x(), point.y() - centre.y(), point.z() - centre.z());
  }

  Matrix3 AsMatrix() const { return Matrix3{{xx_, xy_, xz_}, {xy_, yy_, yz_}, {xz_, yz_, zz_}}; }

 private:
  double xx_ = 0, xy_ = 0, xz_ = 0, yy_ = 0, yz_ = 0, zz_ = 0;
};

}  // namespace boresight
