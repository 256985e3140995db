#include "core/targets/field/photograph.h"

#include <algorithm>

#include "core/geometry/statistics.h"
#include "core/targets/camera_rays.h"
#include "core/targets/field/markers.h"
#include "core/targets/lens_resection.h"
#include "core/targets/resection.h"

namespace boresight::field {
namespace {

// Where each point in view should be.
Marks Predict(const Image& image, std::optional<Camera> camera,
              const std::vector<Vector3>& points_m, const Marks& marks) {
  if (!camera) {
    std::vector<Correspondence> pairs;
    for (const auto& [index, pixel] : marks) pairs.push_back({points_m[index], pixel});
    const auto lens = ResectLens(pairs, image.width, image.height);
    if (!lens) return {};
    camera.emplace(*lens);
  }
  std::vector<RayAtPoint> rays;
  for (const auto& [index, pixel] : marks) {
    if (const auto ray = SeePoint(*camera, points_m[index], pixel, 1)) rays.push_back(*ray);
  }
  const std::vector<Resection> resections = Resect(rays);
  Marks predicted;
  for (size_t i = 0; i < points_m.size() && !resections.empty(); ++i) {
    const auto pixel = camera->Project(resections[0].camera_from_points * points_m[i]);
    if (pixel && camera->Contains(*pixel, 10)) predicted[i] = *pixel;
  }
  return predicted;
}

// Whether a marker is clearly nearer to this point's predicted place than to any other's.
bool Belongs(const Vector2& marker, size_t index, const Marks& predicted) {
  const double own_px = (predicted.at(index) - marker).norm();
  return std::ranges::none_of(predicted, [&](const auto& other) {
    return other.first != index && (other.second - marker).norm() < 2 * own_px + 2;
  });
}

}  // namespace

Marks MeasureMarkers(const Image& image, const std::optional<Camera>& camera,
                     const std::vector<Vector3>& points_m, const Marks& clicks) {
  constexpr int kMostRounds = 6;
  const double reach_px = std::max(8.0, image.width / 400.0);
  Marks marks;
  for (const auto& [index, click] : clicks) {
    const auto marker = FindMarker(image, click, reach_px);
    marks[index] = marker ? marker->centre_px : click;
  }
  Marks predicted;
  std::vector<double> radii_px;
  Marks centred;
  Marks searched;
  for (int round = 0; round < kMostRounds; ++round) {
    predicted = Predict(image, camera, points_m, marks);
    bool changed = false;
    for (const auto& [index, pixel] : predicted) {
      // A marker that is where it should be needs no second look, and neither does the same place.
      const auto near = [&, index = index, &pixel = pixel](const Marks& known) {
        return known.contains(index) && (known.at(index) - pixel).norm() < 1.5;
      };
      if (near(centred) || near(searched)) continue;
      searched[index] = pixel;
      centred.erase(index);
      const auto marker = FindMarker(image, pixel, reach_px);
      if (!marker || !Belongs(marker->centre_px, index, predicted)) continue;
      centred[index] = marker->centre_px;
      radii_px.push_back(marker->radius_px);
      changed = true;
    }
    if (centred.size() >= marks.size() || round > 0) marks = centred;
    if (!changed) break;
  }

  const double typical_px = Median(radii_px);
  for (const auto& [index, pixel] : predicted) {
    if (centred.contains(index)) continue;
    const auto marker = FindMarker(image, pixel, 3 * reach_px);
    if (marker && marker->radius_px >= typical_px && Belongs(marker->centre_px, index, predicted))
      centred[index] = marker->centre_px;
  }
  return centred;
}

}  // namespace boresight::field
