#pragma once

// The papers' own methods, end to end, on a simulated range sensor and camera. What a paper leaves
// to its user is taken from the truth: the crop, which thing is which, and a start for iterating.
// Each pose is ranger_from_camera.

#include <array>
#include <optional>
#include <vector>

#include "core/geometry/projection.h"
#include "core/sim/recording.h"
#include "core/solve/evidence.h"

namespace boresight::papers {

// Pusztai et al. 2018, sections 3 and 4, on the first shot of a clicked box.
std::optional<Pose> BoxAsPusztai(const sim::Recording& recording, double threshold_m);

// Park et al. 2014, sections 4.2 to 4.4: each shot's vertices with their FAST corners. A shot whose
// vertices cannot be placed has none.
using Vertices = std::vector<Correspondence>;
std::vector<Vertices> VerticesAsPark(const sim::Recording& recording, double threshold_m);

// The same paper's section 4.5.
std::optional<ProjectionMatrix> ProjectionAsPark(const Vertices& vertices);

// In place of that, when the intrinsics are known.
std::optional<Pose> PolygonAsPark(const sim::Recording& recording, double threshold_m);

// One pose of a checkerboard.
struct PatternView {
  std::vector<RayAtPoint> corners;
  std::vector<Vector3> returns_m;
};

// Zhang and Pless 2004: the returns' distances from the planes that the camera sees.
std::optional<Pose> CheckerboardAsZhang(const std::vector<PatternView>& views, const Pose& start);
std::optional<Pose> CheckerboardAsZhang(const sim::Recording& recording);

// Fan et al. 2019, section 2, from control points and a scan's points on x = 0, y = 0 and z = 0.
std::optional<Pose> FieldAsFan(const std::vector<Correspondence>& marks,
                               const std::array<std::vector<Vector3>, 3>& on_walls_m,
                               const Pose& true_scanner_from_field);

// Graeter et al. 2016, section 2.4: each return with the brightest pixel on its epipolar line.
std::vector<RayAtPoint> SpotsAsGraeter(const sim::Recording& recording);

}  // namespace boresight::papers
