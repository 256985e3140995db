#include "base/lidar_model.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace boresight::base {
namespace {

std::string OriginWords(const v1::LidarModel& model) {
  const v1::OriginSource source = model.origin_source();
  // Adding zero keeps a tiny negative number from showing as -0.000.
  const auto rounded = [](double length_m) { return std::round(1000 * length_m) / 1000 + 0.0; };
  const v1::Vector3& origin_m = model.origin_m();
  return fmt::format("origin ({:.3f}, {:.3f}, {:.3f}) m{}", rounded(origin_m.x()),
                     rounded(origin_m.y()), rounded(origin_m.z()),
                     source == v1::ORIGIN_SOURCE_STATED       ? ", as stated"
                     : source == v1::ORIGIN_SOURCE_VIEWPOINT  ? ", from its files"
                     : source == v1::ORIGIN_SOURCE_SCAN_LINES ? ", from its scan lines"
                                                              : "");
}

}  // namespace

std::string LidarModelWords(const v1::LidarModel& model) {
  std::vector<std::string> parts;
  if (model.origin_source() != v1::ORIGIN_SOURCE_UNSPECIFIED) parts.push_back(OriginWords(model));
  if (model.beam_divergence_deg() > 0 || model.beam_aperture_m() > 0) {
    parts.push_back(fmt::format("beam {:.0f} mm + {:.2f} deg", 1000 * model.beam_aperture_m(),
                                model.beam_divergence_deg()));
  }
  if (model.rings_size() > 1) {
    const auto [least, most] =
        std::ranges::minmax_element(model.rings(), {}, &v1::LidarModel::Ring::range_offset_m);
    parts.push_back(fmt::format("ring offsets span {:.0f} mm",
                                1000 * (most->range_offset_m() - least->range_offset_m())));
  }
  if (model.has_dark_range_walk_m()) {
    parts.push_back(fmt::format("black reads {:.0f} mm {}",
                                1000 * std::abs(model.dark_range_walk_m()),
                                model.dark_range_walk_m() < 0 ? "short" : "long"));
  }
  return fmt::to_string(fmt::join(parts, "; "));
}

}  // namespace boresight::base
