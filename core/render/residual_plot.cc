#include "core/render/residual_plot.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/geometry/statistics.h"
#include "core/render/svg.h"

namespace boresight {
namespace {

// Two panels side by side.
constexpr double kPanelPx = 340;
constexpr double kHistogramLeftPx = 24;
constexpr double kShotsLeftPx = 436;
constexpr double kTopPx = 56;
constexpr double kBottomPx = 236;
constexpr const char* kUsedColour = "#1558b0";
constexpr const char* kRejectedColour = "#b3261e";

std::string Rule(double left_px, double y, const char* colour) {
  return fmt::format(R"(<path d="M{} {:.1f}h{}" stroke="{}"/>)", left_px, y, kPanelPx, colour);
}

std::string Histogram(const std::vector<double>& values, const std::string& unit) {
  const int bins = std::clamp(static_cast<int>(std::sqrt(values.size())) | 1, 9, 41);
  const double limit = RoundUp(3 * RootMeanSquare(values));
  std::vector<double> counts(bins);
  for (const double value : values)
    ++counts[static_cast<int>(std::clamp((value / limit + 1) / 2 * bins, 0.0, bins - 1.0))];
  const double px_per_count = (kBottomPx - kTopPx) / std::max(std::ranges::max(counts), 1.0);
  std::string svg = Rule(kHistogramLeftPx, kBottomPx, "#868e96");
  for (int i = 0; i < bins; ++i) {
    const double height_px = counts[i] * px_per_count;
    svg += fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}"/>)",
                       kHistogramLeftPx + kPanelPx * i / bins + 0.5, kBottomPx - height_px,
                       kPanelPx / bins - 1, height_px, kUsedColour);
  }
  for (const double share : {-1.0, -0.5, 0.0, 0.5, 1.0}) {
    svg += SvgLabel(kHistogramLeftPx + kPanelPx * (share + 1) / 2, kBottomPx + 18,
                    fmt::format("{:g}", share * limit));
  }
  return svg + SvgLabel(kHistogramLeftPx + kPanelPx / 2, kBottomPx + 40,
                        fmt::format("{} residuals, {:.3g} {} RMS", values.size(),
                                    RootMeanSquare(values), unit));
}

std::string ByShot(const std::vector<ResidualGroup>& groups, const std::string& unit) {
  double largest = 0;
  int first = groups.front().shot;
  int last = first;
  for (const ResidualGroup& group : groups) {
    if (!group.rejected) largest = std::max(largest, RootMeanSquare(group.values));
    first = std::min(first, group.shot);
    last = std::max(last, group.shot);
  }
  const double limit = RoundUp(1.15 * largest);
  const auto x_of = [&](int shot) {
    return kShotsLeftPx + kPanelPx * (shot - first + 0.5) / (last - first + 1);
  };
  const auto y_of = [&](double rms) {
    return std::lerp(kBottomPx, kTopPx, std::min(rms / limit, 1.0));
  };
  std::string svg;
  for (const double rms : {0.0, limit / 2, limit}) {
    svg += Rule(kShotsLeftPx, y_of(rms), rms == 0 ? "#868e96" : "#e9ecef") +
           SvgLabel(kShotsLeftPx - 6, y_of(rms) + 4, fmt::format("{:g}", rms), "end");
  }
  const int step = std::max(static_cast<int>(RoundUp((last - first + 1) / 12.0)), 1);
  for (int shot = std::max(first, 1); shot <= last; ++shot) {
    if (shot % step == 0) svg += SvgLabel(x_of(shot), kBottomPx + 18, std::to_string(shot));
  }
  for (const ResidualGroup& group : groups) {
    svg += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="4" stroke="{}" fill="{}"/>)",
                       x_of(group.shot), y_of(RootMeanSquare(group.values)),
                       group.rejected ? kRejectedColour : "white",
                       group.rejected ? "none" : kUsedColour);
  }
  const bool rejections = std::ranges::any_of(groups, &ResidualGroup::rejected);
  return svg + SvgLabel(kShotsLeftPx + kPanelPx / 2, kBottomPx + 40,
                        fmt::format("RMS in {} on each target, by shot{}", unit,
                                    rejections ? "; rings were left out" : ""));
}

}  // namespace

std::string DrawResiduals(const std::string& title, const std::string& unit,
                          const std::vector<ResidualGroup>& groups) {
  std::vector<double> used;
  for (const ResidualGroup& group : groups) {
    if (!group.rejected) used.insert(used.end(), group.values.begin(), group.values.end());
  }
  return SvgChart(title, 292, Histogram(used, unit) + "\n" + ByShot(groups, unit));
}

}  // namespace boresight
