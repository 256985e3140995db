#include "client/recording/glimpse.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace boresight::recording {
namespace {

constexpr float kPi = std::numbers::pi_v<float>;

// Gathers ranges by direction. The median of each cell is the same whatever the order and number of
// the points, and whichever beams of a pattern fell there.
class Ranges {
 public:
  explicit Ranges(Glimpse::Of of) : glimpse_(of) {}

  // Any mounting will do: the angles are about the sensor's own z.
  void Add(float azimuth_rad, float elevation_rad, float range_m) {
    const auto bin = [](float share, int count) {
      return std::clamp(static_cast<int>(share * count), 0, count - 1);
    };
    const int cell = bin(elevation_rad / kPi + 0.5F, glimpse_.rows) * glimpse_.columns +
                     bin(azimuth_rad / (2 * kPi) + 0.5F, glimpse_.columns);
    returns_.emplace_back(cell, range_m);
  }

  bool empty() const { return returns_.empty(); }

  Glimpse Medians() {
    std::vector<size_t> starts(glimpse_.cells.size() + 1);
    for (const auto& [cell, range_m] : returns_) ++starts[cell];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<float> by_cell(returns_.size());
    for (const auto& [cell, range_m] : returns_) by_cell[--starts[cell]] = range_m;
    for (size_t cell = 0; cell < glimpse_.cells.size(); ++cell) {
      float* first = by_cell.data() + starts[cell];
      const size_t count = starts[cell + 1] - starts[cell];
      if (count == 0) continue;
      std::nth_element(first, first + count / 2, first + count);
      glimpse_.cells[cell] = first[count / 2];
    }
    return std::move(glimpse_);
  }

 private:
  Glimpse glimpse_;
  std::vector<std::pair<int, float>> returns_;
};

bool IsReturn(double range_m) { return range_m > 1e-3 && range_m < 1e9; }

class Coordinate {
 public:
  Coordinate(const Cloud& cloud, char name) : big_endian_(cloud.big_endian) {
    constexpr std::array<uint64_t, 11> kSizes = {0, 1, 1, 2, 2, 4, 4, 4, 8, 8, 8};
    constexpr std::array kReaders = {As<int8_t>,  As<uint8_t>,  As<int16_t>, As<uint16_t>,
                                     As<int32_t>, As<uint32_t>, As<float>,   As<double>,
                                     As<int64_t>, As<uint64_t>};
    const auto field = std::ranges::find_if(cloud.fields, [&](const Cloud::Field& field) {
      return field.name.size() == 1 && (field.name[0] | ' ') == name;  // In either case.
    });
    if (field == cloud.fields.end())
      throw ReadError("a cloud lacks the fields x, y and z. Record the driver's Cartesian points.");
    if (field->datatype == 0 || field->datatype >= kSizes.size() ||
        field->offset + kSizes[field->datatype] > cloud.point_step)
      throw ReadError("a cloud's fields do not fit its points. Check the driver.");
    offset_ = field->offset;
    read_ = kReaders[field->datatype - 1];
  }

  double Of(const char* point) const { return read_(point + offset_, big_endian_); }

 private:
  template <typename Number>
  static double As(const char* bytes, bool big_endian) {
    return static_cast<double>(Load<Number>(bytes, big_endian));
  }

  bool big_endian_;
  uint32_t offset_;
  double (*read_)(const char*, bool);
};

}  // namespace

// A cell is about a degree across, or two for a cloud so that it holds several points.
Glimpse::Glimpse(Of of)
    : of(of),
      columns(of == Of::kImage   ? 80
              : of == Of::kCloud ? 180
                                 : 360),
      rows(of == Of::kImage   ? 60
           : of == Of::kCloud ? 90
                              : 1),
      cells(columns * rows, NAN) {}

Glimpse GlimpseOf(const Cloud& cloud) {
  const Coordinate along_x(cloud, 'x'), along_y(cloud, 'y'), along_z(cloud, 'z');
  const uint64_t row_size = uint64_t{cloud.width} * cloud.point_step;
  const uint64_t row_step = std::max<uint64_t>(cloud.row_step, row_size);
  Ranges ranges(Glimpse::Of::kCloud);
  for (uint64_t row = 0; row < std::max(cloud.height, 1U) && row_size > 0; ++row) {
    if (row_size > cloud.data.size() || row * row_step > cloud.data.size() - row_size)
      throw ReadError("a cloud has fewer points than it says. Check the driver.");
    for (uint64_t column = 0; column < cloud.width; ++column) {
      const char* point = &cloud.data[row * row_step + column * cloud.point_step];
      const double x = along_x.Of(point), y = along_y.Of(point), z = along_z.Of(point);
      const double range_m = std::sqrt(x * x + y * y + z * z);
      if (!IsReturn(range_m)) continue;
      ranges.Add(std::atan2(static_cast<float>(y), static_cast<float>(x)),
                 std::asin(static_cast<float>(z / range_m)), static_cast<float>(range_m));
    }
  }
  if (ranges.empty()) throw ReadError("a cloud has no returns. Check that the sensor was running.");
  return ranges.Medians();
}

Glimpse GlimpseOf(const Scan& scan) {
  if (!std::isfinite(scan.angle_min_rad) || !std::isnormal(scan.angle_increment_rad))
    throw ReadError("a scan has no angles. Check the driver.");
  Ranges ranges(Glimpse::Of::kScan);
  for (size_t ray = 0; ray < scan.ranges_m.size(); ++ray) {
    const float range_m = scan.ranges_m[ray];
    if (!IsReturn(range_m) || range_m < scan.range_min_m) continue;
    if (scan.range_max_m > 0 && range_m > scan.range_max_m) continue;
    const double angle_rad =
        scan.angle_min_rad + static_cast<double>(ray) * scan.angle_increment_rad;
    ranges.Add(static_cast<float>(std::remainder(angle_rad, 2 * std::numbers::pi)), 0, range_m);
  }
  return ranges.Medians();
}

Glimpse GlimpseOf(const Topic& topic, std::string_view message) {
  switch (KindOf(topic)) {
    case Kind::kCloud:
      return GlimpseOf(ReadAnyCloud(topic, message));
    case Kind::kScan:
      return GlimpseOf(ReadScan(message, topic.encoding));
    case Kind::kImage:
      return GlimpseOf(ReadImage(message, topic.encoding));
    default:
      return GlimpseOfFile(ReadCompressedImage(message, topic.encoding));
  }
}

}  // namespace boresight::recording
