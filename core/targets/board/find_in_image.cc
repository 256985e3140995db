#include "core/targets/board/find_in_image.h"

#include <algorithm>
#include <cmath>
#include <opencv2/features2d.hpp>
#include <opencv2/imgproc.hpp>

#include "core/features/camera_rays.h"
#include "core/features/shape_search.h"
#include "core/targets/board/flat_pose.h"

namespace boresight::board {
namespace {

// The clicks' rays, counter-clockwise as the camera sees them. Empty if a click is inside the
// convex hull of the others or cannot be unprojected.
std::vector<Vector3> OrderedRays(const Camera& camera, const std::vector<Vector2>& clicks) {
  std::vector<Vector2> hull = ConvexHull(clicks);
  std::ranges::reverse(hull);  // The image's y is down.
  std::vector<Vector3> rays;
  for (const Vector2& click : hull) {
    if (const auto ray = camera.Unproject(click)) rays.push_back(*ray);
  }
  return rays.size() == clicks.size() ? rays : std::vector<Vector3>();
}

// Given rays to all but one of the board's vertices, every complete outline that they could belong
// to.
std::vector<std::vector<Vector3>> Completions(const Camera& camera,
                                              const std::vector<Vector3>& rays,
                                              const Shape& shape) {
  const int count = shape.face.size();
  std::vector<std::vector<Vector3>> outlines;
  for (const Matrix3& face : shape.Faces()) {
    const int way = face(2, 2) > 0 ? 1 : -1;
    for (int shift = 0; shift * std::ssize(shape.symmetries) < count; ++shift) {
      for (int first = 0; first < count - 1; ++first) {
        std::vector<RayAtPoint> points;
        for (int i = 0; i < count - 1; ++i) {
          const auto pixel = camera.Project(rays[(first + i) % (count - 1)]);
          const auto point = ObservePoint(camera, OnBoard(shape.face.Vertex(shift + way * i)),
                                          pixel.value_or(Vector2::Zero()), 3);
          if (point) points.push_back(*point);
        }
        for (const FlatPose& pose : FindFlatPoses(points))
          outlines.push_back(VerticesAt(shape, pose.camera_from_board));
      }
    }
  }
  return outlines;
}

int SidesThatRunOn(const Image& image, const Camera& camera, const ImageOutline& outline) {
  int running = 0;
  for (size_t i = 0; i < outline.vertices.size(); ++i) {
    const Vector3& start = outline.vertices[i];
    const Vector3& end = outline.vertices[(i + 1) % outline.vertices.size()];
    running += RunsOnPastBothEnds(image, camera, start, end) ? 1 : 0;
  }
  return running;
}

bool WithinSlack(const Shape& shape, const Hypothesis& hypothesis, const Prediction& prediction) {
  constexpr double kLeanRad = Radians(20);
  constexpr double kDistance = 0.2;  // So that a misstated size is still found, and reported.
  const Pose& found = hypothesis.sensor_from_target;
  const double range_m = prediction.camera_from_board.translation().norm();
  const Pose turned = MakePose(found.linear(), prediction.camera_from_board.translation());
  return hypothesis.cost < 20 &&
         SameWayRound(shape, turned, prediction.camera_from_board,
                      prediction.slack_rad + kLeanRad) &&
         std::abs(found.translation().norm() - range_m) < prediction.slack_m + kDistance * range_m;
}

Vector3 OutlineMiddle(const ImageOutline& outline) {
  Vector3 sum = Vector3::Zero();
  for (const Vector3& vertex : outline.vertices) sum += vertex;
  return sum.normalized();
}

}  // namespace

std::vector<Vector2> SnapToFastCorners(const Image& image, std::vector<Vector2> clicks,
                                       int radius_px) {
  constexpr int kThreshold = 15;
  const cv::Mat rgb = cv::Mat(image.rgb).reshape(3, image.height);
  const int half = radius_px + 4;
  for (Vector2& click : clicks) {
    const cv::Rect window =
        cv::Rect(static_cast<int>(click.x()) - half, static_cast<int>(click.y()) - half,
                 2 * half + 1, 2 * half + 1) &
        cv::Rect(0, 0, image.width, image.height);
    if (window.empty()) continue;
    cv::Mat grey;
    cv::cvtColor(rgb(window), grey, cv::COLOR_RGB2GRAY);
    std::vector<cv::KeyPoint> corners;
    cv::FAST(grey, corners, kThreshold);
    const Vector2 clicked = click;
    float strongest = 0;
    for (const cv::KeyPoint& corner : corners) {
      const Vector2 place(corner.pt.x + static_cast<float>(window.x),
                          corner.pt.y + static_cast<float>(window.y));
      if ((place - clicked).norm() > radius_px || corner.response <= strongest) continue;
      strongest = corner.response;
      click = place;
    }
  }
  return clicks;
}

std::optional<ImageOutline> OutlineAtClicks(const Image* image, const Camera& camera,
                                            const std::vector<Vector2>& clicks,
                                            const Shape& shape) {
  const int count = shape.face.size();
  const std::vector<Vector3> rays = OrderedRays(camera, clicks);
  if (rays.empty() || (image == nullptr && std::ssize(rays) < count)) return std::nullopt;
  if (image == nullptr) return ImageOutline{rays, {}};

  // A background corner can be stronger than the board's, so try both snapped and raw clicks.
  std::vector<std::vector<Vector3>> starts = {
      OrderedRays(camera, SnapToFastCorners(*image, clicks)), rays};
  if (std::ssize(rays) < count) starts = Completions(camera, rays, shape);
  const double span_px = camera.intrinsics().fx * (rays[0] - rays[rays.size() / 2]).norm();
  const double reach_px =
      std::min(7 + 0.015 * span_px, 20.0) * (std::ssize(rays) < count ? 1.5 : 1);
  std::optional<ImageOutline> best;
  for (const std::vector<Vector3>& start : starts) {
    if (start.empty()) continue;
    const ImageOutline outline = FitOutlineToSides(*image, camera, start, reach_px);
    if (outline.SidesFound() >= std::max(count - 1, 3) &&
        (!best || outline.Support() > best->Support()))
      best = outline;
  }
  return best;
}

bool IsClearlyAnOutline(const Image& image, const Camera& camera, const ImageOutline& outline) {
  constexpr double kLeastSupport = 0.55;
  return outline.SidesFound() == std::ssize(outline.vertices) &&
         outline.Support() >= kLeastSupport && SidesThatRunOn(image, camera, outline) <= 1;
}

std::vector<ImageOutline> OutlinesNear(const Image& image, const Camera& camera, const Shape& shape,
                                       const Prediction& prediction) {
  const int count = shape.face.size();
  const auto sides = [&](const Pose& pose) {
    std::vector<std::array<Vector3, 2>> all;
    for (int i = 0; i < count; ++i)
      all.push_back(
          {pose * OnBoard(shape.face.Vertex(i)), pose * OnBoard(shape.face.Vertex(i + 1))});
    return all;
  };
  double radius_m = 0;
  for (const Vector2& vertex : shape.face.vertices()) radius_m = std::max(radius_m, vertex.norm());

  std::vector<std::pair<double, ImageOutline>> found;
  for (const auto& [pose, reach_px] :
       SearchShape(image, camera,
                   {prediction.camera_from_board, radius_m, prediction.slack_m,
                    prediction.slack_rad, sides})) {
    ImageOutline outline = FitOutlineToSides(image, camera, VerticesAt(shape, pose), reach_px);
    if (!IsClearlyAnOutline(image, camera, outline)) continue;
    const std::vector<Hypothesis> hypotheses = OutlineHypotheses(camera, outline, shape);
    const auto fitting = std::ranges::find_if(
        hypotheses, [&](const Hypothesis& s) { return WithinSlack(shape, s, prediction); });
    if (fitting != hypotheses.end())
      found.emplace_back(0.02 * fitting->cost - outline.Support(), std::move(outline));
  }
  std::ranges::stable_sort(found, {}, [](const auto& entry) { return entry.first; });
  std::vector<ImageOutline> distinct;
  for (const auto& entry : found) {
    const auto overlaps = [&](const ImageOutline& other) {
      return other.Holds(OutlineMiddle(entry.second));
    };
    if (std::ranges::none_of(distinct, overlaps)) distinct.push_back(entry.second);
  }
  return distinct;
}

}  // namespace boresight::board
