// KITTI's and nuScenes' .bin files are bare little-endian floats, four or five to a point. Other
// tools write three, six or eight under the same name, and a file's size often suits several.

#include <algorithm>
#include <array>
#include <cmath>

#include "core/formats/cloud_builder.h"
#include "core/formats/cloud_readers.h"
#include "core/formats/packed_cloud.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

using Floats = std::vector<float>;

constexpr size_t kKitti = 4;     // x y z intensity.
constexpr size_t kNuScenes = 5;  // x y z intensity ring.

bool IsMissing(float value) { return !(std::abs(value) < 1e38F); }

bool HasSuchFields(const Floats& values, size_t stride) {
  bool any_in_metres = false;
  for (size_t first = 0; first < values.size(); first += stride) {
    const float* point = &values[first];
    if (std::any_of(point, point + 3, IsMissing)) continue;
    const float farthest = std::max({std::abs(point[0]), std::abs(point[1]), std::abs(point[2])});
    any_in_metres = any_in_metres || farthest > 0.01F;
    if (farthest > 1e7F || !(point[3] >= 0 && point[3] <= 0xFFFF)) return false;
    if (stride == kNuScenes &&
        (point[4] != std::round(point[4]) || point[4] < 0 || point[4] > 255)) {
      return false;
    }
  }
  return any_in_metres;
}

// The mean dissimilarity of values that lie `stride` apart, which is lowest at the true stride. On
// average a field is more like itself than like another, even among shuffled points, because the
// energy distance between two distributions is positive.
double Dissimilarity(const Floats& values, size_t stride) {
  double sum = 0;
  double count = 0;
  for (size_t i = 0; i < values.size(); ++i) {
    const float next = values[(i + stride) % values.size()];
    if (IsMissing(values[i]) || IsMissing(next)) continue;
    sum += std::sqrt(std::abs(values[i] - next));
    ++count;
  }
  return sum / std::max(count, 1.0);
}

// Whether even and odd points differ systematically, as they would if the true stride were twice
// this one and every other point were made of extra fields. Real neighbours may differ in range and
// height, but they lie in the same direction, and neither is padded with zeros.
bool Alternates(const Floats& values, size_t stride) {
  const auto is_return = [](const float* p) {
    return !IsMissing(p[0]) && (p[0] != 0 || p[1] != 0 || p[2] != 0);
  };
  const auto traits = [](const float* p) {
    return Eigen::Array3d(p[0] < 0 ? 1 : 0, p[1] < 0 ? 1 : 0, p[2] == 0 ? 1 : 0);
  };
  Eigen::Array3d excess = Eigen::Array3d::Zero();  // In even points over odd ones.
  double pairs = 0;
  for (size_t first = 0; first + stride < values.size(); first += 2 * stride) {
    if (!is_return(&values[first]) || !is_return(&values[first + stride])) continue;
    excess += traits(&values[first]) - traits(&values[first + stride]);
    ++pairs;
  }
  return excess.abs().maxCoeff() > 0.04 * pairs + 4 * std::sqrt(pairs);
}

bool HasStride(const Floats& values, size_t stride) {
  if (values.size() % stride != 0 || !HasSuchFields(values, stride)) return false;
  const double own = Dissimilarity(values, stride);
  const bool rivalled =
      std::ranges::any_of(std::array<size_t, 6>{3, 4, 5, 6, 7, 9}, [&](size_t rival) {
        return rival != stride && values.size() % rival == 0 &&
               0.98 * Dissimilarity(values, rival) <= own;
      });
  return !rivalled && !Alternates(values, stride);
}

}  // namespace

PointCloud ReadFloatCloud(std::string_view bytes) {
  Floats values(bytes.size() % 4 == 0 ? bytes.size() / 4 : 0);
  for (size_t i = 0; i < values.size(); ++i) {
    values[i] = static_cast<float>(ReadScalar(&bytes[4 * i], ScalarType::kFloat32, false));
  }
  for (const size_t stride : {kKitti, kNuScenes}) {
    if (!HasStride(values, stride)) continue;
    ReturnFields fields;
    fields.intensity = 3;
    if (stride == kNuScenes) fields.ring = 4;
    CloudBuilder builder(fields, values.size() / stride);
    for (size_t first = 0; first < values.size(); first += stride) {
      builder.Add(PointFields(), [&](size_t i) -> double { return values[first + i]; });
    }
    PointCloud cloud = std::move(builder).Finish();
    // Some converters fill the fifth field with zeros.
    if (std::ranges::all_of(cloud.rings, [](int ring) { return ring == 0; })) cloud.rings.clear();
    return cloud;
  }
  throw InputError(
      "it has no header, and its numbers are not clearly KITTI's floats (x y z intensity) or "
      "nuScenes' (x y z intensity ring); if it is truncated, copy it again, and otherwise save it "
      "as PCD");
}

}  // namespace boresight
