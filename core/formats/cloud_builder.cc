#include "core/formats/cloud_builder.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace boresight {
namespace {

bool IsUnknown(float value) { return std::isnan(value); }

void CountFromEarliest(std::vector<float>& times_s, bool unit_is_stated) {
  // No frame lasts this long, so the field is in another unit than its name usually means.
  constexpr float kLongestFrameS = 30;
  if (times_s.empty()) return;
  const auto [earliest, latest] = std::ranges::minmax(times_s);
  if (std::ranges::any_of(times_s, IsUnknown) ||
      (!unit_is_stated && latest - earliest > kLongestFrameS)) {
    times_s = {};
  }
  for (float& time : times_s) time -= earliest;
}

}  // namespace

CloudBuilder::CloudBuilder(const ReturnFields& fields, size_t expected) : fields_(fields) {
  cloud_.points.reserve(expected);
  if (fields.ring) cloud_.rings.reserve(expected);
  if (fields.intensity) cloud_.intensities.reserve(expected);
  if (fields.time) cloud_.times_s.reserve(expected);
}

PointCloud CloudBuilder::Finish() && {
  if (std::ranges::all_of(cloud_.rings, [](int ring) { return ring == -1; })) cloud_.rings = {};
  if (std::ranges::all_of(cloud_.intensities, IsUnknown)) cloud_.intensities = {};
  std::ranges::replace_if(cloud_.intensities, IsUnknown, 0.0F);
  if (fields_.time) CountFromEarliest(cloud_.times_s, fields_.time->unit_is_stated);
  return std::move(cloud_);
}

}  // namespace boresight
