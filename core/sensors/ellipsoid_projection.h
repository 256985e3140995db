#pragma once

#include <cmath>
#include <optional>

#include "core/geometry/pose.h"

namespace boresight {

// The extended unified projection, m = (x, y) / (alpha d + (1 - alpha) z) with d² = beta (x² + y²)
// + z². It is the EUCM model, and the second stage of the double sphere model.
struct EllipsoidProjection {
  double alpha = 0;
  double beta = 1;

  std::optional<Vector2> Project(const Vector3& p) const {
    const double d = std::sqrt(beta * p.head<2>().squaredNorm() + p.z() * p.z());
    const double horizon = alpha > 0.5 ? (1 - alpha) / alpha : alpha / (1 - alpha);
    if (p.z() <= -horizon * d) return std::nullopt;
    return p.head<2>() / (alpha * d + (1 - alpha) * p.z());
  }

  std::optional<Vector3> Unproject(const Vector2& m) const {
    const double r2 = beta * m.squaredNorm();
    const double root = 1 - (2 * alpha - 1) * r2;
    if (root <= 0) return std::nullopt;
    return Vector3(m.x(), m.y(), (1 - alpha * alpha * r2) / (alpha * std::sqrt(root) + 1 - alpha));
  }
};

}  // namespace boresight
