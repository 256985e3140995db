#include "core/solve/print_shape.h"

#include <cmath>

namespace boresight {

PointPerShape PerPrintShape(const Vector3& point_m, const Vector2& half_size_m) {
  const Eigen::Array2d place = point_m.head<2>().array() / half_size_m.array();
  const Eigen::Array2d bows_m = half_size_m.array() * (place.square() - 1.0 / 3);
  PointPerShape per_shape = PointPerShape::Zero();
  per_shape.row(2) << bows_m.x(), bows_m.y(), std::sqrt(half_size_m.prod()) * place.prod(), 0;
  per_shape.col(3) << point_m.x() / 2, -point_m.y() / 2, 0;
  return per_shape;
}

}  // namespace boresight
