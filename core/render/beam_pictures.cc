#include "core/render/beam_pictures.h"

#include <map>

#include "core/features/camera_rays.h"
#include "core/geometry/thinning.h"
#include "core/render/overlay.h"

namespace boresight {

std::vector<BeamPicture> DrawBeams(const Inputs& inputs, const Estimate& estimate, bool solved,
                                   const Finds& finds) {
  constexpr size_t kMostCrosses = 200;
  constexpr uint8_t kBlank = 70;
  const int spots = static_cast<int>(inputs.rig().targets.size()) - 1;
  std::map<std::pair<int, int>, Overlay> overlays;
  for (const auto& [camera, backdrop] : finds.backdrops) overlays[{camera, spots}];
  for (const Hypothesis& hypothesis : finds.hypotheses) {
    if (hypothesis.evidence.spots.empty() || hypothesis.cost > 0 || !solved ||
        !estimate.sensors[hypothesis.sensor])
      continue;
    const Camera& camera = inputs.camera(hypothesis.sensor);
    const auto& poses = estimate.model.reference_from_sensor;
    Overlay& overlay = overlays[{hypothesis.sensor, hypothesis.target}];
    for (const auto& [seen, range_sigma_m] : hypothesis.evidence.spots) {
      const Vector3 point =
          poses[hypothesis.sensor].inverse() * poses[hypothesis.parent_sensor] * seen.point_m;
      if (const auto pixel = camera.Project(point))
        overlay.dots.push_back({0, *pixel, point.norm()});
      if (const auto pixel = PixelOf(camera, seen)) overlay.clicks_px.push_back(*pixel);
    }
  }
  std::vector<BeamPicture> pictures;
  for (auto& [key, overlay] : overlays) {
    const auto [camera, target] = key;
    const Intrinsics& lens = inputs.camera(camera).intrinsics();
    const bool dark = target == spots && finds.backdrops.contains(camera);
    overlay.clicks_px = Thinned(overlay.clicks_px, dark ? 0 : kMostCrosses);
    const Image backdrop =
        dark ? finds.backdrops.at(camera)
             : Image{lens.width, lens.height,
                     std::vector<uint8_t>(size_t{3} * lens.width * lens.height, kBlank)};
    pictures.push_back({camera, target, DrawOverlay(backdrop, inputs.camera(camera), overlay)});
  }
  return pictures;
}

}  // namespace boresight
