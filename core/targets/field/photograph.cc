#include "core/targets/field/photograph.h"

#include <algorithm>

#include "core/features/camera_rays.h"
#include "core/features/lens_resection.h"
#include "core/features/resection.h"
#include "core/geometry/statistics.h"
#include "core/targets/field/markers.h"

namespace boresight::field {
namespace {

// The predicted pixel and range of each control point that is in view.
struct Prediction {
  Marks pixels;
  std::map<size_t, double> ranges_m;
};

Marks Centres(const std::map<size_t, Marker>& markers) {
  Marks centres;
  for (const auto& [index, marker] : markers) centres[index] = marker.centre_px;
  return centres;
}

bool IsNear(const Marks& marks, size_t index, const Vector2& pixel, double within_px) {
  return marks.contains(index) && (marks.at(index) - pixel).norm() < within_px;
}

Prediction Predict(const Image& image, std::optional<Camera> camera,
                   const std::vector<Vector3>& points_m, const Marks& marks) {
  if (!camera) {
    const auto lens = ResectLens(PairUp(points_m, marks), image.width, image.height);
    if (!lens) return {};
    camera.emplace(*lens);
  }
  std::vector<RayAtPoint> rays;
  for (const auto& [index, pixel] : marks) {
    if (const auto ray = ObservePoint(*camera, points_m[index], pixel, 1)) rays.push_back(*ray);
  }
  const std::vector<Resection> resections = Resect(rays);
  Prediction predicted;
  for (size_t i = 0; i < points_m.size() && !resections.empty(); ++i) {
    const Vector3 point = resections[0].camera_from_points * points_m[i];
    const auto pixel = camera->Project(point);
    if (!pixel || !camera->Contains(*pixel, 10)) continue;
    predicted.pixels[i] = *pixel;
    predicted.ranges_m[i] = point.norm();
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

std::vector<Correspondence> PairUp(const std::vector<Vector3>& points_m, const Marks& marks) {
  std::vector<Correspondence> pairs;
  for (const auto& [index, pixel] : marks) pairs.push_back({points_m[index], pixel});
  return pairs;
}

Marks MeasureMarkers(const Image& image, const std::optional<Camera>& camera,
                     const std::vector<Vector3>& points_m, const Marks& clicks) {
  constexpr int kMostRounds = 6;
  const double reach_px = std::max(8.0, image.width / 400.0);
  Marks marks;
  for (const auto& [index, click] : clicks) {
    const auto marker = FindMarker(image, click, reach_px);
    marks[index] = marker ? marker->centre_px : click;
  }
  Prediction predicted;
  std::map<size_t, Marker> found;
  Marks searched;
  const auto look = [&](size_t index, double within_px) {
    const auto marker = FindMarker(image, predicted.pixels.at(index), within_px);
    found.erase(index);
    if (marker && Belongs(marker->centre_px, index, predicted.pixels)) found[index] = *marker;
  };
  for (int round = 0; round < kMostRounds; ++round) {
    predicted = Predict(image, camera, points_m, marks);
    const Marks before = Centres(found);
    for (const auto& [index, pixel] : predicted.pixels) {
      // Skip a marker that was found near its prediction, and a place that has been searched
      // already.
      if (IsNear(before, index, pixel, 1.5) || IsNear(searched, index, pixel, 1.5)) continue;
      searched[index] = pixel;
      look(index, reach_px);
    }
    if (Centres(found) == before) break;
    if (found.size() >= marks.size() || round > 0) marks = Centres(found);
  }

  std::erase_if(found, [&](const auto& entry) { return !predicted.pixels.contains(entry.first); });
  std::vector<double> sizes;
  for (const auto& [index, marker] : found)
    sizes.push_back(marker.radius_px * predicted.ranges_m.at(index));
  for (const auto& [index, pixel] : predicted.pixels) {
    if (!found.contains(index)) look(index, 3 * reach_px);
  }
  // A marker that is both unusually small and off its prediction is partly hidden, not displaced.
  const double least_size = 0.6 * Median(sizes);
  marks = Centres(found);
  for (const auto& [index, marker] : found) {
    if (marker.radius_px * predicted.ranges_m.at(index) < least_size &&
        !IsNear(marks, index, predicted.pixels.at(index), 0.4))
      marks.erase(index);
  }
  return marks;
}

}  // namespace boresight::field
