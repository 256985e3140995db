#include "core/inputs/intrinsics_from_file.h"

#include <fmt/format.h>

#include <cmath>
#include <tuple>
#include <utility>

#include "core/formats/decode.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

// Only the principal point can show that the intrinsics were made at another size.
void TakeSize(const Source& source, Intrinsics& lens) {
  constexpr double kFarthestFromMiddle = 0.05;  // Of the diagonal: a size that is 10% off.
  const Image image = DecodeImage(source);
  std::tie(lens.width, lens.height) = std::pair(image.width, image.height);
  const double off_px = std::hypot(lens.cx - lens.width / 2.0, lens.cy - lens.height / 2.0);
  if (!(off_px < kFarthestFromMiddle * std::hypot(lens.width, lens.height))) {
    throw InputError(
        fmt::format("it gives no image size, and its principal point suits about {:.0f}x{:.0f}, "
                    "but {} is {}x{}; use intrinsics made at that size, or write the numbers in "
                    "the job with their width and height",
                    2 * lens.cx, 2 * lens.cy, source.name, lens.width, lens.height));
  }
}

const Source* FirstImage(const Job& job, const Sensor& sensor) {
  for (const Shot& shot : job.shots) {
    const auto capture = shot.find(sensor.name);
    if (capture != shot.end() && !capture->second.sources.empty())
      return &capture->second.sources.front();
  }
  return nullptr;
}

}  // namespace

Camera CameraFromFile(const Job& job, const Sensor& sensor) {
  const Source& file = sensor.intrinsics_file.value();
  Intrinsics lens =
      DecodeIntrinsics(file, {sensor.intrinsics_camera, sensor.name, sensor.rectified});
  try {
    if (lens.width == 0 && lens.height == 0) {
      const Source* image = FirstImage(job, sensor);
      if (image == nullptr) {
        throw InputError(
            fmt::format("it gives no image size, and '{}' has no image; write the numbers in the "
                        "job, with their width and height",
                        sensor.name));
      }
      TakeSize(*image, lens);
    }
    return Camera(lens);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file.name, error.what()));
  }
}

}  // namespace boresight
