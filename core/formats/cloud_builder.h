#pragma once

#include <optional>
#include <vector>

#include "core/formats/packed_cloud.h"
#include "core/formats/return_fields.h"
#include "core/sensors/point_cloud.h"

namespace boresight {

// Gathers a file's returns, each with its ring, intensity and time. In what follows, value(i) is a
// return's i-th field, or NaN if it has no value there.
class CloudBuilder {
 public:
  // It reserves room for `expected` returns, so the file must be known to hold that many.
  explicit CloudBuilder(const ReturnFields& fields, size_t expected = 0);

  template <typename Value>
  void Add(const Vector3& point_m, const Value& value) {
    const size_t before = cloud_.points.size();
    cloud_.Add(point_m, fields_.ring ? std::optional<double>(value(*fields_.ring)) : std::nullopt);
    if (cloud_.points.size() == before) return;
    if (fields_.intensity) cloud_.intensities.push_back(AsFloat(value(*fields_.intensity)));
    if (fields_.time) AddTime(value(fields_.time->index), fields_.time->seconds_per_unit);
  }

  template <typename Value>
  void Add(const PointFields& point, const Value& value) {
    const auto& [x, y, z] = point.xyz;
    Add(point.metres_per_unit * Vector3(value(x), value(y), value(z)), value);
  }

  // Leaves out a column that holds nothing usable.
  PointCloud Finish() &&;

 private:
  static float AsFloat(double value) {
    return std::abs(value) < 1e30 ? static_cast<float>(value) : NAN;
  }

  // A float cannot hold a date to the microsecond, so the first time is taken off beforehand.
  void AddTime(double time, double seconds_per_unit) {
    if (cloud_.times_s.empty()) first_time_ = time;
    cloud_.times_s.push_back(AsFloat((time - first_time_) * seconds_per_unit));
  }

  ReturnFields fields_;
  PointCloud cloud_;
  double first_time_ = 0;
};

}  // namespace boresight
