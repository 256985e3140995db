#include "core/formats/ray_table_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/formats/table.h"
#include "core/formats/table_row.h"
#include "core/formats/text.h"
#include "core/geometry/pose.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

// The rays are stored in every result, so their number is limited. Cubic interpolation over this
// many nodes is effectively exact for any smooth lens.
constexpr size_t kMostNodes = 129;

}  // namespace

bool HasRayTableHeader(std::string_view text) {
  LineReader lines(text.substr(0, 4096));
  while (const auto line = lines.Next()) {
    const std::vector<std::string> names = SplitNames(*line, DetectDelimiter(*line));
    if (FindColumn(names, {{"ox"}}) && FindColumn(names, {{"dz"}})) return true;
  }
  return false;
}

std::optional<Intrinsics> ReadRayTable(std::string_view text) {
  if (!HasRayTableHeader(text)) return std::nullopt;
  const Table table(text,
                    {{{"u"}}, {{"v"}}, {{"ox"}}, {{"oy"}}, {{"oz"}}, {{"dx"}}, {{"dy"}}, {{"dz"}}});
  table.CheckLayout();
  std::array<std::set<double>, 2> nodes;
  for (const TableLine& row : table.rows()) {
    for (size_t axis = 0; axis < 2; ++axis) nodes[axis].insert(table.FiniteNumber(row, axis));
  }
  const Vector2 count(nodes[0].size(), nodes[1].size());
  if (count.minCoeff() < 4 || count.maxCoeff() > kMostNodes ||
      count.prod() != static_cast<double>(table.rows().size()) || *nodes[0].begin() != 0 ||
      *nodes[1].begin() != 0 || std::max(*nodes[0].rbegin(), *nodes[1].rbegin()) > 1e5) {
    throw InputError(
        fmt::format("its {} rays have {:g} values of u and {:g} of v; give a full grid of 4 to {} "
                    "each way, from pixel (0, 0) to the image's last",
                    table.rows().size(), count.x(), count.y(), kMostNodes));
  }
  const Vector2 last(*nodes[0].rbegin(), *nodes[1].rbegin());
  const Vector2 step = last.array() / (count.array() - 1);
  Eigen::Matrix<double, 6, Eigen::Dynamic> rays =
      Eigen::MatrixXd::Zero(6, std::ssize(table.rows()));
  for (const TableLine& row : table.rows()) {
    const Vector2 pixel(table.FiniteNumber(row, 0), table.FiniteNumber(row, 1));
    const Vector2 place = pixel.cwiseQuotient(step).array().round();
    if ((pixel - place.cwiseProduct(step)).norm() > 0.02)
      RefuseRow(row, "its pixel is off an even grid", "space the rays evenly");
    auto ray = rays.col(static_cast<Eigen::Index>(place.y() * count.x() + place.x()));
    if (!ray.isZero())
      RefuseRow(row, "its pixel is in an earlier line too", "give each pixel once");
    for (int i = 0; i < 6; ++i) ray[i] = table.FiniteNumber(row, 2 + i);
    if (ray.tail<3>().isZero() || ray.head<3>().norm() > 1)
      RefuseRow(row, "it is not a ray",
                "give its origin in metres from the camera, and then its direction");
    ray.tail<3>().normalize();
  }

  // Other code needs a nominal focal length, so use the one at the middle of the image.
  const auto middle =
      static_cast<Eigen::Index>(std::floor(count.y() / 2) * count.x() + std::floor(count.x() / 2));
  const double focal_px = step.x() / (rays.col(middle) - rays.col(middle - 1)).tail<3>().norm();
  const Vector2 half = last / 2 / focal_px;
  Intrinsics lens{"ray_table",
                  static_cast<int>(std::lround(last.x())) + 1,
                  static_cast<int>(std::lround(last.y())) + 1,
                  focal_px,
                  focal_px,
                  last.x() / 2,
                  last.y() / 2,
                  {count.x(), count.y(), -half.x(), -half.y(), half.x(), half.y()}};
  lens.distortion.insert(lens.distortion.end(), rays.data(), rays.data() + rays.size());
  return lens;
}

}  // namespace boresight
