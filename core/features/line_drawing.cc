#include "core/features/line_drawing.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/features/straight_runs.h"
#include "core/geometry/statistics.h"

namespace boresight {
namespace {

using Line = LineDrawing::Line;

constexpr size_t kMostRuns = 5000;
constexpr size_t kMostLines = 2000;
constexpr double kLeastLengthPx = 11;
constexpr size_t kMostJoints = 5;
constexpr double kLeastLengthRatio = 0.12;  // Between two edges of one object.

Line LineBetween(const Vector3& start, const Vector3& end, double pixel_rad) {
  return {{start, end}, start.cross(end).normalized(), (end - start).norm(), pixel_rad};
}

void KeepLongest(std::vector<Line>& lines, size_t most) {
  std::ranges::stable_sort(lines, std::greater(),
                           [](const Line& line) { return line.length_rad / line.pixel_rad; });
  lines.resize(std::min(lines.size(), most));
}

// How far a ray is beyond one end of a line, along it.
double Beyond(const Line& line, int end, const Vector3& ray) {
  return (end == 1 ? 1 : -1) * line.normal.cross(line.ends[end]).dot(ray);
}

// Merges `piece` into `line` if it continues it, and returns whether it did.
bool Absorb(Line& line, const Line& piece) {
  const double slack_rad = 1.2 * line.pixel_rad + 0.015 * piece.length_rad;
  if (std::abs(line.normal.dot(piece.Middle())) > slack_rad ||
      line.Middle().dot(piece.Middle()) < 0.5)
    return false;
  const int end = Beyond(line, 1, piece.Middle()) > Beyond(line, 0, piece.Middle()) ? 1 : 0;
  const int far = Beyond(line, end, piece.ends[1]) > Beyond(line, end, piece.ends[0]) ? 1 : 0;
  const double gap_rad = Beyond(line, end, piece.ends[1 - far]);
  if (gap_rad > 4 * line.pixel_rad + std::min(0.3 * line.length_rad, piece.length_rad) ||
      std::abs(line.normal.dot(piece.ends[1] - piece.ends[0])) >
          line.pixel_rad + 0.05 * piece.length_rad)
    return false;
  if (Beyond(line, end, piece.ends[far]) <= 0) return true;
  // A short piece gives a poor direction, so it moves the line's end sideways only in part.
  const double trust = std::min(2 * piece.length_rad / line.length_rad, 1.0);
  line.ends[end] =
      (piece.ends[far] - (1 - trust) * line.normal.dot(piece.ends[far]) * line.normal).normalized();
  line = LineBetween(line.ends[0], line.ends[1], line.pixel_rad);
  return true;
}

// Merges collinear pieces. An edge arrives in pieces because lens distortion bends it and other
// edges interrupt it.
std::vector<Line> MergeCollinear(const std::vector<Line>& pieces) {
  std::vector<bool> taken(pieces.size());
  std::vector<Line> lines;
  for (size_t i = 0; i < pieces.size(); ++i) {
    if (taken[i]) continue;
    Line line = pieces[i];
    for (bool grown = true; grown;) {
      grown = false;
      for (size_t j = i + 1; j < pieces.size(); ++j) {
        if (taken[j] || !Absorb(line, pieces[j])) continue;
        taken[j] = grown = true;
      }
    }
    if (line.length_rad > kLeastLengthPx * line.pixel_rad) lines.push_back(line);
  }
  return lines;
}

// Records a joint in lines i and j if they intersect near an end of each.
void Join(std::vector<Line>& lines, int i, int j) {
  constexpr double kLeastSine = 0.2;
  const std::array<Line*, 2> pair = {&lines[i], &lines[j]};
  const auto [shorter, longer] = std::minmax(pair[0]->length_rad, pair[1]->length_rad);
  if ((pair[0]->Middle() - pair[1]->Middle()).squaredNorm() > Square(1.3 * (shorter + longer)) ||
      shorter < kLeastLengthRatio * longer)
    return;
  Vector3 corner = pair[0]->normal.cross(pair[1]->normal);
  if (corner.norm() < kLeastSine) return;
  corner = std::copysign(1, corner.dot(pair[0]->Middle())) * corner.normalized();
  std::array<int, 2> ends = {};
  double gap = 0;
  for (int k = 0; k < 2; ++k) {
    const Line& line = *pair[k];
    ends[k] = corner.dot(line.ends[1]) > corner.dot(line.ends[0]) ? 1 : 0;
    const double gap_rad = Beyond(line, ends[k], corner);
    if (gap_rad > 0.7 * line.length_rad + 4 * line.pixel_rad ||
        gap_rad < -0.15 * line.length_rad - 2 * line.pixel_rad)
      return;
    gap += std::abs(gap_rad) / line.length_rad;
  }
  for (int k = 0; k < 2; ++k) {
    // Penalise joints with short lines, which often come from print or texture.
    const double shortness = std::max(1 - pair[1 - k]->length_rad / pair[k]->length_rad, 0.0);
    pair[k]->joints[ends[k]].push_back({corner, k == 0 ? j : i, ends[1 - k], gap + shortness});
  }
}

}  // namespace

LineDrawing::LineDrawing(const Image& image, const Camera& camera) {
  const StraightRuns runs = FindStraightRuns(image);
  for (const auto& [start_px, end_px] : runs.ends_px) {
    const auto start = camera.Unproject(start_px);
    const auto end = camera.Unproject(end_px);
    if (!start || !end) continue;
    const double pixel_rad = (*end - *start).norm() / (end_px - start_px).norm();
    lines_.push_back(LineBetween(*start, *end, runs.precision_px * pixel_rad));
  }
  KeepLongest(lines_, kMostRuns);
  lines_ = MergeCollinear(lines_);
  KeepLongest(lines_, kMostLines);
  for (int i = 0; i < std::ssize(lines_); ++i) {
    for (int j = i + 1; j < std::ssize(lines_); ++j) Join(lines_, i, j);
    for (std::vector<Joint>& joints : lines_[i].joints) {
      std::ranges::stable_sort(joints, {}, &Joint::gap);
      joints.resize(std::min(joints.size(), kMostJoints));
    }
  }
}

std::vector<const Line*> LineDrawing::Around(const Line& line) const {
  constexpr double kReach = 3.5;
  std::vector<const Line*> around;
  for (const Line& other : lines_) {
    if (other.length_rad > kLeastLengthRatio * line.length_rad &&
        (other.Middle() - line.Middle()).squaredNorm() <
            Square(kReach * line.length_rad + other.length_rad / 2))
      around.push_back(&other);
  }
  return around;
}

double Coverage(const std::vector<std::array<Vector3, 2>>& edges,
                const std::vector<const Line*>& lines, double pixel_rad) {
  constexpr int kParts = 16;
  double covered = 0;
  double whole = 1e-9;
  for (const auto& [from, to] : edges) {
    const Line edge = LineBetween(from.normalized(), to.normalized(), pixel_rad);
    const Vector3 middle = edge.Middle();
    const Vector3 along = (edge.ends[1] - edge.ends[0]) / Square(edge.length_rad);
    const double slack_rad = 1.5 * pixel_rad + 0.035 * edge.length_rad;
    // Bit masks of the parts that are covered by any line, and by a line that ends near the
    // corners.
    std::array<unsigned, 2> parts = {};
    for (const Line* line : lines) {
      if (std::abs(edge.normal.dot(line->normal)) < 0.99) continue;
      const auto [first, last] = std::minmax(
          {0.5 + along.dot(line->ends[0] - middle), 0.5 + along.dot(line->ends[1] - middle)});
      if (last < 0 || first > 1) continue;
      const double low = std::max(first, 0.0);
      const double high = std::min(last, 1.0);
      const Vector3 shared = edge.ends[0] + (low + high) / 2 * (edge.ends[1] - edge.ends[0]);
      if (std::abs(line->normal.dot(shared)) > slack_rad) continue;
      const unsigned mask = (1U << std::lround(kParts * high)) - (1U << std::lround(kParts * low));
      parts[0] |= mask;
      if (first > -0.3 && last < 1.3) parts[1] |= mask;
    }
    covered += edge.length_rad * (std::popcount(parts[0]) + std::popcount(parts[1])) / (2 * kParts);
    whole += edge.length_rad;
  }
  return covered / whole;
}

}  // namespace boresight
