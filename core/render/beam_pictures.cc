#include "core/render/beam_pictures.h"

#include <map>

#include "core/features/camera_rays.h"
#include "core/geometry/thinning.h"
#include "core/render/overlay.h"

namespace boresight {

std::vector<BeamPicture> DrawBeams(const Solution& solution, bool solved) {
  constexpr size_t kMostCrosses = 200;
  constexpr uint8_t kBlank = 70;
  const auto& backdrops = solution.detections.backdrops;
  std::map<std::pair<int, int>, Overlay> overlays;
  for (const auto& [key, backdrop] : backdrops) overlays[key];
  for (const Hypothesis& hypothesis : solution.detections.hypotheses) {
    if (hypothesis.evidence.spots.empty() || hypothesis.cost > 0 || !solved ||
        !solution.estimate.sensors[hypothesis.sensor])
      continue;
    const Camera& camera = solution.cameras[hypothesis.sensor];
    const auto& poses = solution.estimate.parameters.reference_from_sensor;
    Overlay& overlay = overlays[{hypothesis.sensor, hypothesis.target}];
    for (const auto& [seen, range_sigma_m] : hypothesis.evidence.spots) {
      const Vector3 point =
          poses[hypothesis.sensor].inverse() * poses[*hypothesis.parent_sensor] * seen.point_m;
      if (const auto pixel = camera.Project(point))
        overlay.dots.push_back({0, *pixel, point.norm()});
      if (const auto pixel = PixelOf(camera, seen)) overlay.clicks_px.push_back(*pixel);
    }
  }
  std::vector<BeamPicture> pictures;
  for (auto& [key, overlay] : overlays) {
    const auto [camera, target] = key;
    const Intrinsics& lens = solution.cameras[camera].intrinsics();
    const bool dark = backdrops.contains(key);
    overlay.clicks_px = Thinned(overlay.clicks_px, dark ? 0 : kMostCrosses);
    const Image backdrop =
        dark ? backdrops.at(key)
             : Image{lens.width, lens.height,
                     std::vector<uint8_t>(size_t{3} * lens.width * lens.height, kBlank)};
    pictures.push_back({camera, target, DrawOverlay(backdrop, solution.cameras[camera], overlay)});
  }
  return pictures;
}

}  // namespace boresight
