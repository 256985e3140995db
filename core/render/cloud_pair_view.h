#pragma once

#include <vector>

#include "core/sensors/image.h"

namespace boresight {

// Shows how a range sensor's cloud, in orange, lies on another's, in blue. Both are in a level
// frame. The view is from above, which hides a tilt, so below it is a section through the floor
// with its heights enlarged ten times.
class CloudPairView {
 public:
  // The window is fitted to `own_m`. The section is cut where a turn by `turn_rad` shows most. A
  // scanner sees no floor, and gets no section.
  CloudPairView(const std::vector<Vector3>& own_m, double sensors_height_m, const Vector3& turn_rad,
                bool is_scanner);

  Image Draw(const std::vector<Vector3>& other_m, const std::vector<Vector3>& own_m) const;

 private:
  std::vector<Vector2> FromAbove(const std::vector<Vector3>& points_m) const;
  std::vector<Vector2> InSection(const std::vector<Vector3>& points_m) const;

  double top_m_;
  Vector2 tilt_axis_;
  bool is_scanner_;
  Eigen::AlignedBox2d shown_m_;
};

}  // namespace boresight
