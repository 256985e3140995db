#include "core/targets/board/codes/quads.h"

#include <cmath>
#include <opencv2/imgproc.hpp>

#include "core/geometry/polygon.h"

namespace boresight::board {
namespace {

constexpr int kLeastQuadSidePx = 8;

std::optional<Quad> QuadOfContour(const std::vector<cv::Point>& contour) {
  if (contour.size() < 4 * kLeastQuadSidePx) return std::nullopt;
  std::vector<cv::Point> hull;
  cv::convexHull(contour, hull);
  const double area = cv::contourArea(hull);
  if (area < kLeastQuadSidePx * kLeastQuadSidePx || cv::contourArea(contour) < 0.8 * area)
    return std::nullopt;
  for (const double tolerance : {0.1, 0.2}) {
    std::vector<cv::Point> corners;
    cv::approxPolyDP(hull, corners, tolerance * std::sqrt(area), true);
    if (corners.size() != 4) continue;
    Quad quad;
    for (int i = 0; i < 4; ++i)
      quad.corners[i] = Eigen::Vector2i(corners[i].x, corners[i].y).cast<double>();
    if (!quad.IsConvex()) std::ranges::reverse(quad.corners);
    if (quad.IsConvex() && quad.ShortestSide() >= kLeastQuadSidePx - 2) return quad;
  }
  return std::nullopt;
}

// The line, in homogeneous form, of the edge that runs beside a side.
std::optional<Vector3> EdgeBeside(const GreyImage& image, const Vector2& start, const Vector2& end,
                                  bool bright, double reach_px) {
  constexpr int kProfiles = 8;
  const Vector2 along = end - start;
  const Vector2 to_white = (bright ? -1 : 1) * Vector2(along.y(), -along.x()).normalized();
  Matrix2 normal = Matrix2::Zero();
  Vector2 sums = Vector2::Zero();
  int found = 0;
  for (int i = 0; i < kProfiles; ++i) {
    const double share = 0.15 + 0.7 * i / (kProfiles - 1);
    const auto offset_px = image.FindRise(start + share * along, to_white, reach_px);
    if (!offset_px) continue;
    const Vector2 row(1 - share, share);
    normal += row * row.transpose();
    sums += *offset_px * row;
    ++found;
  }
  if (4 * found < 3 * kProfiles) return std::nullopt;
  const Vector2 offsets_px = normal.inverse() * sums;
  const Vector3 first = (start + offsets_px[0] * to_white).homogeneous();
  return first.cross((end + offsets_px[1] * to_white).homogeneous().eval());
}

void AddQuadsOfMask(const GreyImage& image, const cv::Mat& mask, double scale, bool bright,
                    std::vector<Quad>& quads) {
  std::vector<std::vector<cv::Point>> contours;
  cv::findContours(mask, contours, cv::RETR_LIST, cv::CHAIN_APPROX_NONE);
  for (const std::vector<cv::Point>& contour : contours) {
    std::optional<Quad> quad = QuadOfContour(contour);
    if (!quad) continue;
    for (Vector2& corner : quad->corners) corner *= scale;
    const double side_px = quad->ShortestSide();
    quad = SnapToEdges(image, *quad, bright,
                       std::max(2.5, std::min(side_px / 7, 1.5 * scale + side_px / 20)));
    const auto is_same = [&](const Quad& other) {
      return (other.Centre() - quad->Centre()).norm() < 0.05 * side_px &&
             std::abs(other.ShortestSide() - quad->ShortestSide()) < 0.05 * side_px;
    };
    if (quad && std::ranges::none_of(quads, is_same)) quads.push_back(*quad);
  }
}

}  // namespace

double Quad::ShortestSide() const {
  double least_px = 1e9;
  for (int i = 0; i < 4; ++i)
    least_px = std::min(least_px, (corners[(i + 1) % 4] - corners[i]).norm());
  return least_px;
}

bool Quad::IsConvex() const {
  for (int i = 0; i < 4; ++i) {
    const Vector2& corner = corners[(i + 1) % 4];
    if (!(Cross(corner - corners[i], corners[(i + 2) % 4] - corner) > 0)) return false;
  }
  return true;
}

// Heckbert 1989, section 2.2.3.
Matrix3 Quad::Homography() const {
  Matrix2 sides;
  sides << corners[1] - corners[2], corners[3] - corners[2];
  const Vector2 bend = sides.inverse() * (corners[0] - corners[1] + corners[2] - corners[3]);
  Matrix3 homography;
  homography.topRows<2>() << (1 + bend.x()) * corners[1] - corners[0],
      (1 + bend.y()) * corners[3] - corners[0], corners[0];
  homography.row(2) << bend.x(), bend.y(), 1;
  return homography;
}

std::optional<Quad> SnapToEdges(const GreyImage& image, const Quad& quad, bool bright,
                                double reach_px) {
  std::array<Vector3, 4> lines;
  for (int i = 0; i < 4; ++i) {
    const auto line =
        EdgeBeside(image, quad.corners[i], quad.corners[(i + 1) % 4], bright, reach_px);
    if (!line) return std::nullopt;
    lines[i] = *line;
  }
  Quad snapped;
  for (int i = 0; i < 4; ++i) {
    snapped.corners[i] = lines[(i + 3) % 4].cross(lines[i]).hnormalized();
    if (!(image.Inside(snapped.corners[i]) > 0)) return std::nullopt;
  }
  return snapped.IsConvex() ? std::optional(snapped) : std::nullopt;
}

// Small quads are found at full size, and large or blurred ones further up a pyramid.
std::vector<Quad> FindQuads(const GreyImage& image, bool bright, bool touching) {
  constexpr int kWindowPx = 15;
  constexpr double kLeastDarker = 7;  // Than the window's mean.
  std::vector<Quad> quads;
  cv::Mat level = cv::Mat(image.levels()).reshape(1, image.height());
  if (bright) level = cv::Mat(255 - level);
  for (double scale = 1; std::min(level.cols, level.rows) >= (scale == 1 ? kWindowPx : 100);
       scale *= 2) {
    cv::Mat mask;
    cv::adaptiveThreshold(level, mask, 255, cv::ADAPTIVE_THRESH_MEAN_C, cv::THRESH_BINARY_INV,
                          kWindowPx, kLeastDarker);
    AddQuadsOfMask(image, mask, scale, bright, quads);
    if (touching) {
      cv::erode(mask, mask, cv::getStructuringElement(cv::MORPH_CROSS, {3, 3}));
      AddQuadsOfMask(image, mask, scale, bright, quads);
    }
    cv::pyrDown(cv::Mat(level), level);
  }
  return quads;
}

}  // namespace boresight::board
