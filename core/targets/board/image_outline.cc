#include "core/targets/board/image_outline.h"

#include <algorithm>
#include <cmath>

#include "core/features/camera_rays.h"
#include "core/geometry/statistics.h"
#include "core/targets/board/flat_pose.h"

namespace boresight::board {
namespace {

constexpr double kLeastSupport = 0.3;
constexpr double kMeasuredSigmaPx = 0.5;  // The least, for clicks that come without an image.
constexpr double kLooseSigmaPx = 3;       // Of a vertex that lacks one of its sides.
// A board's tilt is the part of its pose that an image determines least well.
constexpr double kLeanSlackRad = Radians(8);

Vector3 NormalOf(const ImageEdge& side) {
  return side.evidence.rays[0].cross(side.evidence.rays[1]).normalized();
}

// Moves each vertex to the intersection of its two sides, or on to its side if only one was found.
void MoveVertices(ImageOutline& outline) {
  const size_t count = outline.vertices.size();
  for (size_t i = 0; i < count; ++i) {
    const std::optional<ImageEdge>& before = outline.sides[(i + count - 1) % count];
    const std::optional<ImageEdge>& after = outline.sides[i];
    Vector3& vertex = outline.vertices[i];
    if (before && after) {
      const Vector3 meeting = NormalOf(*before).cross(NormalOf(*after));
      vertex = std::copysign(1, meeting.dot(vertex)) * meeting.normalized();
    } else if (before || after) {
      const Vector3 normal = NormalOf(before ? *before : *after);
      vertex = (vertex - normal * normal.dot(vertex)).normalized();
    }
  }
}

// Builds the evidence for matching vertex i of the outline to vertex `shift + way * i` of the
// board.
Hypothesis Label(const Camera& camera, const ImageOutline& outline, const Polygon& face, int shift,
                 int way) {
  Hypothesis hypothesis;
  const int count = face.size();
  for (int i = 0; i < count; ++i) {
    const Vector3 vertex_m = OnBoard(face.Vertex(shift + way * i));
    const bool loose =
        !outline.sides.empty() && (!outline.sides[i] || !outline.sides[(i + count - 1) % count]);
    const auto pixel = camera.Project(outline.vertices[i]);
    const auto point =
        pixel ? ObservePoint(camera, vertex_m, *pixel, loose ? kLooseSigmaPx : kMeasuredSigmaPx)
              : std::nullopt;
    if (point) hypothesis.evidence.points.push_back(*point);
    if (outline.sides.empty() || !outline.sides[i]) continue;
    RaysOnEdge& edge = hypothesis.evidence.edges.emplace_back(outline.sides[i]->evidence);
    edge.start_m = vertex_m;
    edge.end_m = OnBoard(face.Vertex(shift + way * (i + 1)));
    edge.outward = 1;
  }
  return hypothesis;
}

}  // namespace

bool ImageOutline::Holds(const Vector3& direction) const {
  for (size_t i = 0; i < vertices.size(); ++i) {
    if (vertices[i].cross(vertices[(i + 1) % vertices.size()]).dot(direction) > 0) return false;
  }
  return true;
}

int ImageOutline::SidesFound() const {
  return static_cast<int>(std::ranges::count_if(sides, &std::optional<ImageEdge>::has_value));
}

double ImageOutline::Support() const {
  double sum = 0;
  for (const std::optional<ImageEdge>& side : sides) sum += side ? side->support : 0;
  return sum / static_cast<double>(vertices.size());
}

ImageOutline FitOutlineToSides(const Image& image, const Camera& camera,
                               std::vector<Vector3> vertices, double reach_px) {
  constexpr double kFinalReachPx = 2.5;
  ImageOutline outline{std::move(vertices), {}};
  const size_t count = outline.vertices.size();
  outline.sides.resize(count);
  for (int rounds_left = 2; rounds_left > 0; reach_px = std::max(reach_px / 2, kFinalReachPx)) {
    if (reach_px <= kFinalReachPx) --rounds_left;
    for (size_t i = 0; i < count; ++i) {
      std::optional<ImageEdge>& side = outline.sides[i];
      side = FindImageEdge(image, camera, outline.vertices[i], outline.vertices[(i + 1) % count],
                           reach_px);
      if (side && side->support < kLeastSupport) side.reset();
    }
    MoveVertices(outline);
  }
  return outline;
}

std::vector<Hypothesis> OutlineHypotheses(const Camera& camera, const ImageOutline& outline,
                                          const Shape& shape) {
  const int count = shape.face.size();
  std::vector<Hypothesis> hypotheses;
  for (const Matrix3& face : shape.Faces()) {
    for (int shift = 0; shift * std::ssize(shape.symmetries) < count; ++shift) {
      Hypothesis hypothesis = Label(camera, outline, shape.face, shift, face(2, 2) > 0 ? 1 : -1);
      const std::vector<RayAtPoint> points = hypothesis.evidence.points;
      if (points.size() < 3) continue;
      if (!outline.sides.empty()) {
        std::erase_if(hypothesis.evidence.points,
                      [](const RayAtPoint& p) { return p.sigma < kLooseSigmaPx; });
      }
      const double loosest_px = std::ranges::max(points, {}, &RayAtPoint::sigma).sigma;
      for (const auto& [pose, rms_px] : FindFlatPoses(points)) {
        const double span_px =
            points[0].units_per_rad * shape.face.Diameter() / pose.translation().norm();
        hypothesis.sensor_from_target = pose;
        hypothesis.slack_rad = kLeanSlackRad;
        hypothesis.cost = count * Square(rms_px / (loosest_px / 2 + 0.003 * span_px));
        hypotheses.push_back(hypothesis);
      }
    }
  }
  std::ranges::stable_sort(hypotheses, {}, &Hypothesis::cost);
  return hypotheses;
}

std::vector<Vector3> VerticesAt(const Shape& shape, const Pose& camera_from_board) {
  std::vector<Vector3> vertices;
  for (const Vector2& vertex : shape.face.vertices())
    vertices.push_back((camera_from_board * OnBoard(vertex)).normalized());
  if (Outward(camera_from_board) < 0) std::ranges::reverse(vertices);
  return vertices;
}

}  // namespace boresight::board
