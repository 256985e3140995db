#include "core/targets/board/codes/match_layout.h"

#include <bit>
#include <cmath>
#include <set>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/polygon.h"
#include "core/geometry/statistics.h"
#include "core/targets/board/codes/junction.h"

namespace boresight::board {
namespace {

// The homography from one member of the points to the other, fitted to those nearest to `about`.
Matrix3 LocalHomography(std::vector<PrintPoint> points, Vector2 PrintPoint::* from,
                        Vector2 PrintPoint::* to, const Vector2& about) {
  constexpr std::ptrdiff_t kNearest = 16;
  constexpr double kPerspectivePrior = 0.01;  // One marker alone says little of the perspective.
  const auto end = points.begin() + std::min(kNearest, std::ssize(points));
  std::ranges::partial_sort(points, end, {},
                            [&](const PrintPoint& p) { return (p.*from - about).squaredNorm(); });
  points.erase(end, points.end());
  const auto normaliser = [&](Vector2 PrintPoint::* member) {
    Eigen::AlignedBox2d bounds;
    for (const PrintPoint& point : points) bounds.extend(point.*member);
    const double scale = 2 / bounds.diagonal().norm();
    return Matrix3((Eigen::Scaling(scale) * Eigen::Translation2d(-bounds.center())).matrix());
  };
  const Matrix3 before = normaliser(from);
  const Matrix3 after = normaliser(to);
  using Terms = Eigen::Vector<double, 8>;
  Eigen::Matrix<double, 8, 8> normal = 1e-9 * Eigen::Matrix<double, 8, 8>::Identity();
  normal.diagonal().tail<2>().setConstant(kPerspectivePrior);
  Terms sums = Terms::Zero();
  for (const PrintPoint& point : points) {
    const Vector2 a = Mapped(before, point.*from);
    const Vector2 b = Mapped(after, point.*to);
    for (const int axis : {0, 1}) {
      Terms row = Terms::Zero();
      row.segment<3>(3 * axis) = a.homogeneous();
      row.tail<2>() = -b[axis] * a;
      normal.noalias() += row * row.transpose();
      sums += b[axis] * row;
    }
  }
  const Terms h = CholeskySolve(normal, sums);
  return after.inverse() *
         (Matrix3() << h[0], h[1], h[2], h[3], h[4], h[5], h[6], h[7], 1).finished() * before;
}

// One copy of a pattern, grown from one of its markers.
class GrownLayout {
 public:
  GrownLayout(const GreyImage& image, const std::vector<SeenMarker>& decoded,
              const CodeLayout& layout, const Print& print, const CodeLayout::Marker& seed,
              const Quad& quad)
      : image_(image), decoded_(decoded), layout_(layout), print_(print) {
    for (const CodeLayout::Marker& marker : layout.markers) {
      if (&marker != &seed) untried_.push_back({marker.centre_m, &marker});
    }
    for (const Vector2& place_m : layout.junctions_m) untried_.push_back({place_m});
    Keep(seed, quad);
    while (!untried_.empty()) {
      const auto nearest = std::ranges::min_element(untried_, {}, &Part::distance_m);
      const Part part = std::move(*nearest);
      untried_.erase(nearest);
      const Matrix3 to_pixels =
          LocalHomography(anchors_, &PrintPoint::place_m, &PrintPoint::pixel, part.place_m);
      if (part.marker == nullptr) {
        TryJunction(part.place_m, to_pixels);
      } else {
        TryMarker(part, to_pixels);
      }
    }
  }

  bool Holds(const SeenMarker& marker) const {
    return std::ranges::any_of(markers_, [&](const SeenMarker& own) {
      return own.id == marker.id &&
             (own.quad.Centre() - marker.quad.Centre()).norm() < own.quad.ShortestSide() / 2;
    });
  }

  // One stray among many may be a misreading. More mean that the layout is another.
  bool IsContradicted() const {
    const auto strays = std::ranges::count_if(decoded_, [&](const auto& m) { return IsStray(m); });
    return strays > (markers_.size() >= 8 ? 1 : 0);
  }

  // None if they would not give a sure pose.
  std::vector<PrintPoint> Points() const {
    if (layout_.junctions_m.empty()) return MarkerCorners();
    std::vector<Vector2> places_m;
    for (const PrintPoint& junction : junctions_) places_m.push_back(junction.place_m);
    const std::vector<Vector2> hull_m = ConvexHull(places_m);
    const size_t needed = std::min<size_t>(6, layout_.junctions_m.size());
    if (markers_.size() < 2 || junctions_.size() < needed || hull_m.size() < 3 ||
        Polygon(hull_m).Area() < 0.9 * Square(layout_.pitch_m))
      return {};
    return junctions_;
  }

 private:
  struct Part {
    Vector2 place_m;
    const CodeLayout::Marker* marker = nullptr;  // Null for a junction.
    double distance_m = 1e9;                     // From the nearest point that has been found.
  };

  void Anchor(const PrintPoint& point) {
    anchors_.push_back(point);
    for (Part& part : untried_)
      part.distance_m = std::min(part.distance_m, (part.place_m - point.place_m).norm());
  }

  void Keep(const CodeLayout::Marker& marker, const Quad& quad) {
    markers_.push_back({marker.id, quad});
    const std::array<Vector2, 4> corners_m = layout_.CornersOf(marker);
    for (int i = 0; i < 4; ++i) Anchor({corners_m[i], quad.corners[i]});
  }

  void TryJunction(const Vector2& place_m, const Matrix3& to_pixels) {
    const double step_m = layout_.junction_clear_m / 2;
    PredictedJunction predicted{.pixel = Mapped(to_pixels, place_m),
                                .pixels_per_m = {},
                                .reach_m = std::min(0.4 * layout_.pitch_m, 0.75 * layout_.square_m),
                                .clear_m = layout_.junction_clear_m,
                                .black_at_upper_right = print_.IsBlack(place_m.array() + step_m)};
    for (const int axis : {0, 1}) {
      predicted.pixels_per_m.col(axis) =
          (Mapped(to_pixels, place_m + step_m * Vector2::Unit(axis)) - predicted.pixel) / step_m;
    }
    if (const auto pixel = LocateJunction(image_, predicted))
      Anchor(junctions_.emplace_back(PrintPoint{place_m, *pixel}));
  }

  void TryMarker(const Part& part, const Matrix3& to_pixels) {
    Quad expected{layout_.CornersOf(*part.marker)};
    for (Vector2& corner : expected.corners) corner = Mapped(to_pixels, corner);
    if (!expected.IsConvex()) return;
    const double side_px = (expected.corners[2] - expected.corners[0]).norm() / std::numbers::sqrt2;
    const double sides_away = part.distance_m / layout_.side_m;
    for (const SeenMarker& seen : decoded_) {
      const Vector2 off_px = seen.quad.Centre() - expected.Centre();
      bool fits = seen.id == part.marker->id && off_px.norm() < (0.15 + 0.3 * sides_away) * side_px;
      for (int i = 0; fits && i < 4; ++i)
        fits = (seen.quad.corners[i] - off_px - expected.corners[i]).norm() < 0.45 * side_px;
      if (!fits) continue;
      Keep(*part.marker, seen.quad);
      return;
    }
    if (!(image_.Inside(expected.Centre()) > side_px / 2)) return;
    const MarkerStyle& style = layout_.style;
    const auto quad = SnapToEdges(image_, expected, style.inverted, std::max(2.0, side_px / 8));
    const auto reading = quad ? ReadCells(image_, *quad, style) : std::nullopt;
    if (reading && std::popcount(reading->code ^ style.dictionary->codes[part.marker->id]) <=
                       style.dictionary->bits * style.dictionary->bits / 8)
      Keep(*part.marker, *quad);
  }

  // A lattice has no other marker in it or just beyond it. Loose markers are nowhere else.
  bool IsStray(const SeenMarker& marker) const {
    if (Holds(marker)) return false;
    if (layout_.pitch_m == 0) {
      return std::ranges::count(layout_.markers, marker.id, &CodeLayout::Marker::id) >
             std::ranges::count(markers_, marker.id, &SeenMarker::id);
    }
    const Vector2 pixel = marker.quad.Centre();
    const Matrix3 to_board =
        LocalHomography(anchors_, &PrintPoint::pixel, &PrintPoint::place_m, pixel);
    const double side_m =
        (Mapped(to_board, marker.quad.corners[1]) - Mapped(to_board, marker.quad.corners[0]))
            .norm();
    return layout_.bounds_m.exteriorDistance(Mapped(to_board, pixel)) < 0.7 * layout_.pitch_m &&
           std::abs(side_m / layout_.side_m - 1) < 0.3;
  }

  std::vector<PrintPoint> MarkerCorners() const {
    // Clutter reads as one given code of 16 bits often enough, so it needs a second beside it.
    const bool weak = layout_.style.dictionary->correctable_errors == 0;
    if (weak && markers_.size() < std::min<size_t>(2, layout_.markers.size())) return {};
    std::vector<PrintPoint> points;
    for (const SeenMarker& seen : markers_) {
      const Quad quad = FitToAllEdges(image_, seen, layout_.style);
      const std::array<Vector2, 4> corners_m =
          layout_.CornersOf(*std::ranges::find(layout_.markers, seen.id, &CodeLayout::Marker::id));
      for (int i = 0; i < 4; ++i) points.push_back({corners_m[i], quad.corners[i]});
    }
    return points;
  }

  const GreyImage& image_;
  const std::vector<SeenMarker>& decoded_;
  const CodeLayout& layout_;
  const Print& print_;
  std::vector<Part> untried_;
  std::vector<PrintPoint> anchors_;
  std::vector<PrintPoint> junctions_;
  std::vector<SeenMarker> markers_;
};

}  // namespace

LayoutMatch MatchLayout(const GreyImage& image, const std::vector<SeenMarker>& decoded,
                        const CodeLayout& layout, const Print& print) {
  constexpr int kMostFailures = 6;  // Under a wrong layout, every marker would be a seed.
  LayoutMatch match;
  std::set<const SeenMarker*> used;
  int failures = 0;
  for (const SeenMarker& seen : decoded) {
    const auto seed = std::ranges::find(layout.markers, seen.id, &CodeLayout::Marker::id);
    if (seed == layout.markers.end() || used.contains(&seen)) continue;
    const GrownLayout grown(image, decoded, layout, print, *seed, seen.quad);
    for (const SeenMarker& other : decoded) {
      if (grown.Holds(other)) used.insert(&other);
    }
    if (grown.IsContradicted()) {
      match.contradicted = true;
    } else if (std::vector<PrintPoint> points = grown.Points(); points.empty()) {
      match.too_little = true;
    } else {
      match.copies.push_back(std::move(points));
      continue;
    }
    if (++failures == kMostFailures) break;
  }
  return match;
}

}  // namespace boresight::board
