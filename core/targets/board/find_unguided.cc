#include "core/targets/board/find_unguided.h"

#include <algorithm>
#include <cmath>

#include "core/targets/board/find_in_image.h"

namespace boresight::board {
namespace {

using Line = LineDrawing::Line;
using Joint = LineDrawing::Joint;
using Rays = std::vector<Vector3>;

constexpr double kLeastLineCoverage = 0.45;
constexpr double kLeastSidePx = 22;
constexpr int kMostStepsFromALine = 400;
constexpr size_t kMostShapeTests = 200;
constexpr size_t kMostTries = 24;
constexpr size_t kMostOutlines = 8;

struct Proposal {
  Rays vertices;
  double merit = 0;
  double span_rad = 0;
  double pixel_rad = 0;
};

// Whether the rays turn counter-clockwise as the camera sees them, like ImageOutline's vertices.
bool TurnsInward(const Vector3& a, const Vector3& b, const Vector3& c) {
  return a.cross(b).dot(c) < 0;
}

// A depth-first search along joined lines for convex outlines. The last side may be missing from
// the drawing.
class Walker {
 public:
  Walker(const LineDrawing& drawing, const Line& first, int sides, std::vector<Proposal>& proposals)
      : drawing_(drawing),
        first_(first),
        around_(drawing.Around(first)),
        sides_(sides),
        proposals_(proposals) {}

  void WalkTowards(int end) {
    start_ = 1 - end;
    steps_ = 0;
    vertices_ = {first_.ends[start_]};
    WalkOn(first_, end);
  }

 private:
  // `vertices_` ends with the start of this line.
  void WalkOn(const Line& line, int end) {
    if (++steps_ > kMostStepsFromALine) return;
    if (std::ssize(vertices_) == sides_ - 1) Close(line.ends[end], vertices_.front());
    for (const Joint& joint : line.joints[end]) {
      const Line& next = drawing_.lines()[joint.line];
      if (!TurnsInward(vertices_.back(), joint.corner, next.ends[1 - joint.end])) continue;
      if (std::ssize(vertices_) < sides_ - 1) {
        vertices_.push_back(joint.corner);
        WalkOn(next, 1 - joint.end);
        vertices_.pop_back();
        continue;
      }
      for (const Joint& home : first_.joints[start_]) {
        if (home.line == joint.line && home.end != joint.end) Close(joint.corner, home.corner);
      }
    }
  }

  void Close(const Vector3& last, const Vector3& first) {
    Rays vertices = vertices_;
    vertices.front() = first;
    vertices.push_back(last);
    std::vector<std::array<Vector3, 2>> edges;
    double perimeter_rad = 0;
    for (int i = 0; i < sides_; ++i) {
      const auto& [from, to] =
          edges.emplace_back(std::array{vertices[i], vertices[(i + 1) % sides_]});
      if (!TurnsInward(from, to, vertices[(i + 2) % sides_])) return;
      perimeter_rad += (to - from).norm();
    }
    const double side_px = perimeter_rad / sides_ / first_.pixel_rad;
    const double coverage = side_px > kLeastSidePx ? Coverage(edges, around_, first_.pixel_rad) : 0;
    // Favour large outlines: windows and labels are common, and mostly smaller than a useful board.
    if (coverage > kLeastLineCoverage) {
      proposals_.push_back(
          {vertices, coverage + 0.15 * std::log(side_px), perimeter_rad / 3, first_.pixel_rad});
    }
  }

  const LineDrawing& drawing_;
  const Line& first_;
  std::vector<const Line*> around_;
  int sides_;
  std::vector<Proposal>& proposals_;
  int start_ = 0;
  int steps_ = 0;
  Rays vertices_;
};

bool Coincide(const Rays& a, const Rays& b, double within_rad) {
  return std::ranges::all_of(a, [&](const Vector3& ray) {
    return std::ranges::any_of(b, [&](const Vector3& c) { return (c - ray).norm() < within_rad; });
  });
}

// The fraction of an outline's rim that has one common colour inside and a different colour
// outside. It is low for windows, grids and chance alignments.
double RimContrast(const Image& image, const Camera& camera, const Proposal& proposal) {
  constexpr int kSamples = 7;  // For each side.
  constexpr float kAlikeLevels = 30;
  constexpr float kUnlikeLevels = 14;
  const Rays& vertices = proposal.vertices;
  std::vector<std::array<Eigen::Vector3f, 2>> rim;  // Inside and outside.
  for (size_t side = 0; side < vertices.size(); ++side) {
    const Vector3& from = vertices[side];
    const Vector3& to = vertices[(side + 1) % vertices.size()];
    const Vector3 out =
        (3 * proposal.pixel_rad + 0.015 * proposal.span_rad) * from.cross(to).normalized();
    for (int i = 0; i < kSamples; ++i) {
      const Vector3 ray = from + (i + 1.0) / (kSamples + 1) * (to - from);
      const auto inside = camera.Project(ray - out);
      const auto outside = camera.Project(ray + out);
      if (inside && outside && camera.Contains(*inside, 1) && camera.Contains(*outside, 1))
        rim.push_back({image.Sample(*inside), image.Sample(*outside)});
    }
  }
  std::ptrdiff_t most = 0;
  for (size_t i = 0; i < rim.size(); i += 3) {
    most = std::max(most, std::ranges::count_if(rim, [&](const auto& pair) {
                      return (pair[0] - rim[i][0]).norm() < kAlikeLevels &&
                             (pair[0] - pair[1]).norm() > kUnlikeLevels;
                    }));
  }
  return static_cast<double>(most) / static_cast<double>(kSamples * vertices.size());
}

// Whether some hypothesis fits the outline, and is not too oblique for the board to be useful.
bool MayBeTheBoard(const Camera& camera, const ImageOutline& outline, const Shape& shape,
                   double most_cost) {
  constexpr double kLeastCosine = 0.35;
  return std::ranges::any_of(
      OutlineHypotheses(camera, outline, shape), [&](const Hypothesis& hypothesis) {
        const Pose& pose = hypothesis.sensor_from_target;
        return hypothesis.cost < most_cost &&
               std::abs(pose.linear().col(2).dot(pose.translation().normalized())) > kLeastCosine;
      });
}

}  // namespace

std::vector<ImageOutline> FindUnguided(const Image& image, const Camera& camera,
                                       const LineDrawing& drawing, const Shape& shape) {
  std::vector<Proposal> proposals;
  for (const Line& line : drawing.lines()) {
    if (line.joints[0].empty() && line.joints[1].empty()) continue;
    Walker walker(drawing, line, shape.face.size(), proposals);
    for (const int end : {0, 1}) walker.WalkTowards(end);
  }
  for (Proposal& proposal : proposals) proposal.merit += RimContrast(image, camera, proposal);
  std::ranges::stable_sort(proposals, std::greater(), &Proposal::merit);

  std::vector<ImageOutline> outlines;
  std::vector<Rays> tried;
  size_t shape_tests = 0;
  for (const Proposal& proposal : proposals) {
    if (outlines.size() == kMostOutlines || tried.size() == kMostTries) break;
    const double reach_rad = 3 * proposal.pixel_rad + 0.02 * proposal.span_rad;
    const auto at = [&](const Rays& vertices) {
      return [&](const Rays& other) { return Coincide(vertices, other, reach_rad); };
    };
    if (std::ranges::any_of(tried, at(proposal.vertices))) continue;
    if (++shape_tests > kMostShapeTests) break;
    if (!MayBeTheBoard(camera, {proposal.vertices, {}}, shape, 150)) continue;
    tried.push_back(proposal.vertices);
    const Vector3& ray = proposal.vertices.front();
    ImageOutline outline = FitOutlineToSides(
        image, camera, proposal.vertices,
        std::min(reach_rad * camera.PixelsPerRadian(ray, ray.unitOrthogonal()), 24.0));
    if (std::ranges::none_of(outlines, at(outline.vertices), &ImageOutline::vertices) &&
        IsClearlyAnOutline(image, camera, outline) && MayBeTheBoard(camera, outline, shape, 20))
      outlines.push_back(std::move(outline));
  }
  return outlines;
}

}  // namespace boresight::board
