#include "core/formats/intrinsics/entry.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/formats/text.h"
#include "core/geometry/pose.h"
#include "core/sensors/input_error.h"

namespace boresight::intrinsics {

const Entry* Entry::Find(Keys keys) const {
  for (const std::string_view wanted : keys) {
    const std::string plain = LettersAndDigits(wanted);
    const Entry* found = nullptr;
    for (const Entry& child : children) {
      if (LettersAndDigits(child.key) != plain) continue;
      if (found != nullptr)
        child.Refuse(fmt::format("is on line {} too; keep one of them", found->line));
      found = &child;
    }
    if (found != nullptr) return found;
  }
  return nullptr;
}

const Entry& Entry::Get(Keys keys) const {
  if (const Entry* found = Find(keys)) return *found;
  const std::string fault =
      fmt::format("has no '{}'; add it, or copy the file again if it is cut off", *keys.begin());
  if (key.empty()) throw InputError("it " + fault);
  Refuse(fault);
}

const std::vector<std::string>& Entry::Data() const {
  const Entry* data = Find({"data"});
  return data == nullptr ? values : data->values;
}

std::vector<double> Entry::Numbers() const {
  if (!children.empty() && Find({"data"}) == nullptr)
    Refuse("is not a list of numbers; correct it");
  std::vector<double> numbers;
  for (const std::string& value : Data()) {
    const std::optional<double> number = ParseNumber(value);
    if (!number || !std::isfinite(*number)) {
      Refuse(fmt::format(
          "has '{}', which is not a finite number; {}", Excerpt(value),
          value.find(',') == std::string::npos ? "correct it" : "write decimals with a point"));
    }
    numbers.push_back(*number);
  }
  return numbers;
}

std::vector<double> Entry::Numbers(size_t count) const {
  std::vector<double> numbers = Numbers();
  if (numbers.size() != count) {
    Refuse(fmt::format("has {} numbers where {} should be; correct it", numbers.size(), count));
  }
  return numbers;
}

std::vector<int> Entry::Counts(size_t count) const {
  std::vector<int> counts;
  for (const double number : Numbers(count)) {
    if (number < 0 || number > 1e6 || number != std::round(number)) {
      Refuse(fmt::format("has {:g}, which is not a count; correct it", number));
    }
    counts.push_back(static_cast<int>(number));
  }
  return counts;
}

const std::string& Entry::Text() const {
  static const std::string none;
  if (values.size() > 1 || !children.empty()) Refuse("must be one word; correct it");
  return values.empty() ? none : values[0];
}

void Entry::Refuse(std::string_view fault) const {
  throw InputError(fmt::format("'{}' on line {} {}", Excerpt(key), line, fault));
}

bool NamesFisheye(std::string_view model) {
  constexpr auto kNames =
      std::to_array<std::string_view>({"fisheye", "equidistant", "equi", "kannalabrandt", "kb4"});
  return std::ranges::count(kNames, LettersAndDigits(model)) > 0;
}

Intrinsics PinholeOf(const Entry& matrix, size_t columns) {
  return PinholeOf(matrix, columns, "pinhole");
}

Intrinsics PinholeOf(const Entry& matrix, size_t columns, std::string_view model) {
  constexpr double kNegligibleSkew = 5e-5;  // A twentieth of a pixel in a thousand rows.
  // OpenCV's calibrators of wide lenses fit a skew by default. Leaving this much out rolls the
  // camera by 0.03 degrees at most.
  constexpr double kFittedSkew = 1e-3;
  const bool wide = NamesFisheye(model) || model == "omni";
  const std::vector<double> numbers = matrix.Numbers(3 * columns);
  const auto at = [&](size_t row, size_t column) { return numbers[row * columns + column]; };
  if (at(0, 0) == 0 && at(1, 1) == 0) {
    matrix.Refuse("has no focal length; calibrate the camera, or leave its intrinsics out");
  }
  if (at(1, 0) != 0 || at(2, 0) != 0 || at(2, 1) != 0 || at(2, 2) != 1) {
    matrix.Refuse("must be written row by row, with a last row that begins 0 0 1; correct it");
  }
  if (std::abs(at(0, 1)) > (wide ? kFittedSkew : kNegligibleSkew) * std::abs(at(1, 1))) {
    matrix.Refuse(
        fmt::format("has skew, which no model here has; calibrate the camera without it{}",
                    NamesFisheye(model) ? " (in ROS, with --fisheye-fix-skew)" : ""));
  }
  return {.fx = at(0, 0), .fy = at(1, 1), .cx = at(0, 2), .cy = at(1, 2)};
}

std::optional<Stereo> StereoOf(const Entry& projection, const Entry* rotation) {
  Stereo stereo;
  bool turns = false;
  if (rotation != nullptr) {
    const std::vector<double> numbers = rotation->Numbers(9);
    const Matrix3 matrix(numbers.data());
    // Drivers leave R zero for a lone camera.
    if (!matrix.isZero()) {
      if (!matrix.isUnitary(1e-2)) rotation->Refuse("is not a rotation; correct it");
      stereo.rectified_from_physical = numbers;
      turns = !matrix.isIdentity(1e-6);
    }
  }
  // P = K [I | -centre].
  const std::vector<double> p = projection.Numbers(12);
  const Vector3 centre((p[2] * p[11] - p[3]) / p[0], (p[6] * p[11] - p[7]) / p[5], -p[11]);
  if (!centre.allFinite() || (!turns && centre.isZero())) return std::nullopt;
  stereo.baseline = {centre.x() + 0.0, centre.y() + 0.0, centre.z() + 0.0};  // No negative zero.
  return stereo;
}

}  // namespace boresight::intrinsics
