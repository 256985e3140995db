#include "core/render/lens_plot.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/geometry/thinning.h"
#include "core/render/svg.h"

namespace boresight {
namespace {

// The top left of each panel, and its size.
const Vector2 kMapAtPx(16, 56);
const Vector2 kMapSizePx(420, 280);
const Vector2 kRingsAtPx(500, 56);
const Vector2 kRingsSizePx(284, 280);
constexpr double kLensKeyPx = 350;

// Each band reaches twice as high as the one before. The blue ones are within the limit.
constexpr std::array kBandColours = {"#f1f7fd", "#d3e5f7", "#a9cbee", "#7fb0e3",
                                     "#fbd9a5", "#f2a35e", "#d9603b"};
constexpr int kBandsWithin = 4;
constexpr const char* kNoRayColour = "#6b6b6b";

const char* BandColour(double uncertainty_px, double limit_px) {
  if (uncertainty_px == LensReport::kNoRay) return kNoRayColour;
  const double band = std::ceil(std::log2(uncertainty_px / limit_px)) + kBandsWithin - 1;
  return kBandColours[static_cast<size_t>(std::clamp(band, 0.0, kBandColours.size() - 1.0))];
}

std::string Swatch(const Vector2& at_px, const Vector2& size_px, const char* colour) {
  return fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}"/>)",
                     at_px.x(), at_px.y(), size_px.x(), size_px.y(), colour);
}

std::string UncertaintyMap(const Intrinsics& lens, const LensReport& report) {
  const Vector2 image_px(lens.width, lens.height);
  const double scale = kMapSizePx.cwiseQuotient(image_px).minCoeff();
  const Vector2 cell_px = scale * image_px.cwiseQuotient(Vector2(report.columns, report.rows));
  const auto placed = [&](const Vector2& pixel) {
    return fmt::format("{:.1f}",
                       fmt::join(Vector2(kMapAtPx + scale * (pixel + Vector2(0.5, 0.5))), " "));
  };
  std::string svg = R"(<g shape-rendering="crispEdges">)";
  auto uncertainty_px = report.uncertainty_95_px.begin();
  for (int row = 0; row < report.rows; ++row) {
    for (int column = 0; column < report.columns; ++column) {
      svg += Swatch(kMapAtPx + cell_px.cwiseProduct(Vector2(column, row)),
                    cell_px + Vector2(0.2, 0.2), BandColour(*uncertainty_px++, report.limit_px));
    }
  }
  svg += R"(</g><path stroke="#343a40" stroke-width="1.8" stroke-linecap="round" d=")";
  for (const Vector2& corner : Thinned(report.corners_px, 3000))
    svg += "M" + placed(corner) + "h.01";
  svg += R"("/><polygon fill="none" stroke="#0b7a3b" stroke-width="2.5" points=")";
  for (const Vector2& vertex : report.valid_region_px) svg += placed(vertex) + " ";
  return svg + R"("/>)";
}

std::string MapKey(const LensReport& report) {
  const Vector2 swatch_px(46, 12);
  std::string svg;
  Vector2 at_px(kMapAtPx.x(), kLensKeyPx);
  for (int band = 0; band < std::ssize(kBandColours); ++band) {
    svg += Swatch(at_px, swatch_px, kBandColours[band]);
    at_px.x() += swatch_px.x();
    if (band + 1 < std::ssize(kBandColours))
      svg += SvgLabel(at_px.x(), kLensKeyPx + 28,
                      fmt::format("{:.2f}", std::ldexp(report.limit_px, band + 1 - kBandsWithin)));
  }
  at_px.x() += 24;
  return svg + Swatch(at_px, swatch_px, kNoRayColour) +
         SvgLabel(at_px.x() + swatch_px.x() / 2, kLensKeyPx + 28, "no ray") +
         SvgLabel(kMapAtPx.x(), kLensKeyPx + 50,
                  "Uncertainty in px at 95%. Dots are the corners seen.", "start") +
         SvgLabel(kMapAtPx.x(), kLensKeyPx + 68,
                  report.valid_region_px.empty()
                      ? "It is valid nowhere."
                      : fmt::format("It is valid inside the green line: {:.0f}% of the image.",
                                    std::floor(100 * report.valid_share)),
                  "start");
}

std::string RingsPlot(const Intrinsics& lens, const std::vector<LensReport::Ring>& rings) {
  if (rings.empty()) return "";
  const double reach_px = std::max(std::hypot(lens.width, lens.height) / 2, rings.back().radius_px);
  const double limit_px = RoundUp(std::ranges::max(rings, {}, &LensReport::Ring::rms_px).rms_px);
  // The axis runs from minus half the limit up to the limit.
  const auto placed = [&](double radius_px, double value_px) -> Vector2 {
    return kRingsAtPx + kRingsSizePx.cwiseProduct(Vector2(
                            radius_px / reach_px, std::min((1 - value_px / limit_px) / 1.5, 1.0)));
  };
  std::string svg;
  for (const double share : {-0.5, 0.0, 0.5, 1.0}) {
    const Vector2 left = placed(0, share * limit_px);
    svg += Swatch(left, {kRingsSizePx.x(), 1}, share == 0 ? "#868e96" : "#e9ecef") +
           SvgLabel(left.x() - 6, left.y() + 4, fmt::format("{:g}", share * limit_px), "end");
  }
  for (double radius_px = 0; radius_px < reach_px; radius_px += RoundUp(reach_px / 6))
    svg += SvgLabel(placed(radius_px, 0).x(), kLensKeyPx + 6, fmt::format("{:g}", radius_px));
  for (const auto& [value, colour] : {std::pair(&LensReport::Ring::rms_px, "#1558b0"),
                                      std::pair(&LensReport::Ring::mean_outward_px, "#b3261e")}) {
    std::string points;
    for (const LensReport::Ring& ring : rings)
      points += fmt::format("{:.1f} ", fmt::join(placed(ring.radius_px, ring.*value), " "));
    svg += fmt::format(R"(<polyline fill="none" stroke="{}" stroke-width="2" points="{}"/>)",
                       colour, points);
  }
  const double middle_px = kRingsAtPx.x() + kRingsSizePx.x() / 2;
  return svg + SvgLabel(middle_px, kLensKeyPx + 28, "px from the principal point") +
         SvgLabel(middle_px, kLensKeyPx + 50, "Residuals in px: their RMS in blue,") +
         SvgLabel(middle_px, kLensKeyPx + 68, "and their mean outwards in red.");
}

}  // namespace

std::string DrawLens(const std::string& title, const Intrinsics& lens, const LensReport& report) {
  return SvgChart(title, 432,
                  UncertaintyMap(lens, report) + MapKey(report) + RingsPlot(lens, report.rings));
}

}  // namespace boresight
