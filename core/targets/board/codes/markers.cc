#include "core/targets/board/codes/markers.h"

#include <cmath>

#include "core/geometry/linear_algebra.h"
#include "core/geometry/statistics.h"

namespace boresight::board {
namespace {

// The displacement of four corners, the bulge along each axis, and the edges' common shift.
constexpr int kMarkerTerms = 13;
using MarkerRow = Eigen::Vector<double, kMarkerTerms>;

struct MarkerEdge {
  MarkerRow row;
  double offset_px = 0;
};

// The edge at a place of the unit square, whose white side lies in the direction `to_white`.
std::optional<MarkerEdge> MeasureMarkerEdge(const GreyImage& image, const Matrix3& homography,
                                            const Vector2& place, const Vector2& to_white) {
  const Vector2 pixel = Mapped(homography, place);
  const Vector2 across = Mapped(homography, place + to_white) - pixel;
  const Vector2 along = Mapped(homography, place + to_white.reverse()) - pixel;
  Vector2 normal = Vector2(along.y(), -along.x()).normalized();
  if (normal.dot(across) < 0) normal = -normal;
  const auto offset_px = image.FindRise(pixel, normal, std::max(0.5 * normal.dot(across), 1.6));
  if (!offset_px) return std::nullopt;
  const double u = place.x();
  const double v = place.y();
  MarkerEdge edge{{}, *offset_px};
  edge.row << (1 - u) * (1 - v) * normal, u * (1 - v) * normal, u * v * normal,
      (1 - u) * v * normal, 4 * u * (1 - u) * normal, 4 * v * (1 - v) * normal, 1;
  return edge;
}

std::vector<MarkerEdge> MeasureMarkerEdges(const GreyImage& image, const SeenMarker& marker,
                                           const MarkerStyle& style) {
  const Matrix3 homography = marker.quad.Homography();
  const Code code = style.dictionary->codes[marker.id];
  const int cells = style.Cells();
  const int each = std::clamp(static_cast<int>(marker.quad.ShortestSide() / cells / 4), 1, 4);
  std::vector<MarkerEdge> edges;
  for (const int axis : {0, 1}) {
    for (int line = 0; line <= cells; ++line) {
      for (int k = 0; k < cells * each; ++k) {
        const int cell = k / each;
        const auto is_black = [&](int at) {
          return axis == 0 ? style.IsBlack(code, cell, at) : style.IsBlack(code, at, cell);
        };
        if (is_black(line - 1) == is_black(line)) continue;
        Vector2 place(line, cell + 0.25 + 0.5 * (k % each + 0.5) / each);
        if (axis == 1) place.reverseInPlace();
        const Vector2 to_white = (is_black(line) ? -1.0 : 1.0) * Vector2::Unit(axis);
        if (const auto edge = MeasureMarkerEdge(image, homography, place / cells, to_white / cells))
          edges.push_back(*edge);
      }
    }
  }
  return edges;
}

}  // namespace

[[gnu::flatten]] std::optional<Reading> ReadCells(const GreyImage& image, const Quad& quad,
                                                  const MarkerStyle& style) {
  constexpr double kLeastCellPx = 1.5;
  constexpr double kLeastContrast = 12;
  const int cells = style.Cells();
  if (quad.ShortestSide() < kLeastCellPx * cells) return std::nullopt;
  const Matrix3 homography = quad.Homography();
  std::vector<double> border;
  std::vector<double> inside;
  for (int row = 0; row < cells; ++row) {
    for (int column = 0; column < cells; ++column) {
      double level = 0;
      for (const Vector2& part :
           {Vector2(0.36, 0.36), Vector2(0.64, 0.36), Vector2(0.36, 0.64), Vector2(0.64, 0.64)})
        level += image.At(Mapped(homography, (Vector2(column, row) + part) / cells)) / 4;
      const int depth = std::min({row, column, cells - 1 - row, cells - 1 - column});
      (depth < style.border ? border : inside).push_back(style.inverted ? -level : level);
    }
  }
  const double black = Median(border);
  const double white = std::ranges::max(inside);
  const double threshold = (black + white) / 2;
  const auto broken =
      std::ranges::count_if(border, [&](double level) { return level > threshold; });
  if (white - black < kLeastContrast || 12 * broken > std::ssize(border)) return std::nullopt;
  Reading reading{0, broken == 0 ? 1.0 : 0.0};
  for (const double level : inside) {
    reading.code = reading.code << 1 | (level > threshold ? 1 : 0);
    reading.clarity = std::min(reading.clarity, std::abs(level - threshold) / (white - threshold));
  }
  return reading;
}

std::vector<SeenMarker> DecodeMarkers(const GreyImage& image, const std::vector<Quad>& quads,
                                      const MarkerStyle& style) {
  std::vector<SeenMarker> markers;
  for (const Quad& quad : quads) {
    const auto reading = ReadCells(image, quad, style);
    const auto match = reading ? style.dictionary->Identify(reading->code) : std::nullopt;
    const auto is_same = [&](const SeenMarker& other) {
      return (other.quad.Centre() - quad.Centre()).norm() < quad.ShortestSide() / 3;
    };
    if (!match || std::ranges::any_of(markers, is_same)) continue;
    markers.push_back({match->id, quad, reading->clarity});
    std::array<Vector2, 4>& corners = markers.back().quad.corners;
    std::rotate(corners.begin(), corners.begin() + match->top_left, corners.end());
  }
  return markers;
}

Quad FitToAllEdges(const GreyImage& image, const SeenMarker& marker, const MarkerStyle& style) {
  constexpr double kEdgeSigmaPx = 0.15;
  constexpr double kTightestBendPx = 6000;  // A side of length s bulges by about s² over this.
  const std::vector<MarkerEdge> edges = MeasureMarkerEdges(image, marker, style);
  MarkerRow prior_sigmas = MarkerRow::Constant(2);
  prior_sigmas.segment<4>(8).setConstant(Square(marker.quad.ShortestSide()) / kTightestBendPx);
  MarkerRow terms = MarkerRow::Zero();
  for (const double scale_px : {3.0, 1.0, 0.4}) {
    Eigen::Matrix<double, kMarkerTerms, kMarkerTerms> normal =
        (kEdgeSigmaPx * prior_sigmas.cwiseInverse()).cwiseAbs2().asDiagonal();
    MarkerRow sums = MarkerRow::Zero();
    for (const auto& [row, offset_px] : edges) {
      const double weight = 1 / (1 + Square((offset_px - row.dot(terms)) / scale_px));
      normal.noalias() += weight * row * row.transpose();
      sums += weight * offset_px * row;
    }
    terms = CholeskySolve(normal, sums);
  }
  Quad fitted = marker.quad;
  for (int i = 0; i < 4; ++i) fitted.corners[i] += terms.segment<2>(2 * i);
  return fitted;
}

}  // namespace boresight::board
