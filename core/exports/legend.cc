#include "core/exports/legend.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/exports/lens_loss.h"
#include "core/exports/spelling.h"

namespace boresight::exports {
namespace {

// Whether the format's own keys hold the whole lens. Those may be edited, so nothing repeats them.
bool HoldsLens(const Sheet& sheet, const Intrinsics& lens) {
  const std::string_view format = sheet.format();
  if (format == "kitti") return IsPinholeWithin(lens, 5);
  if (format == "opencv") {
    // One camera without distortion_coefficients makes the whole file unreadable as intrinsics.
    return std::ranges::all_of(sheet.Cameras(), [](const Link& camera) {
      const std::string& model = camera.lens->model;
      return model == "pinhole" || model == "fisheye" || model == "omni";
    });
  }
  return format == "kalibr" &&
         (IsPinholeWithin(lens, 4) || lens.model == "fisheye" || lens.model == "omni" ||
          lens.model == "double_sphere" || lens.model == "eucm");
}

}  // namespace

std::string LegendEntry(const Sheet& sheet, const Link& link) {
  // A table of rays has thousands of coefficients, and some readers limit a line's length.
  constexpr size_t kMostCoefficients = 32;
  const char* range_kind = link.sensor->scanner ? "scanner" : "lidar";
  std::string entry =
      fmt::format(R"({{"name": {}, "kind": "{}", "frame": {})", JsonText(link.sensor->name),
                  link.lens ? "camera" : range_kind, JsonText(link.frame));
  if (link.sensor->name == sheet.calibration().reference) entry += R"(, "reference": true)";
  if (!link.frame_from_sensor.matrix().isIdentity(1e-12)) {
    entry += fmt::format(R"(, "frame_from_sensor": [{}, {}])",
                         Rounded(link.frame_from_sensor.translation()),
                         Rounded(QuaternionOf(link.frame_from_sensor).coeffs()));
  }
  if (link.lens && !HoldsLens(sheet, *link.lens) &&
      link.lens->distortion.size() <= kMostCoefficients) {
    const Intrinsics& lens = *link.lens;
    entry += fmt::format(R"(, "intrinsics": {{"model": "{}", "width": {}, "height": {}, "fx": {}, )"
                         R"("fy": {}, "cx": {}, "cy": {}, "distortion": [{}]}})",
                         lens.model, lens.width, lens.height, Exact(lens.fx), Exact(lens.fy),
                         Exact(lens.cx), Exact(lens.cy), Exact(lens.distortion));
  }
  return entry + "}";
}

std::string Legend(const Sheet& sheet, std::string_view prefix, const std::vector<Link>& links) {
  std::string lines = fmt::format("{} boresight-format: {}\n", prefix, sheet.format());
  for (const Link& link : links)
    lines += fmt::format("{} boresight-sensor: {}\n", prefix, LegendEntry(sheet, link));
  return lines;
}

}  // namespace boresight::exports
