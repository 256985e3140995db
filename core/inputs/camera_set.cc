#include "core/inputs/camera_set.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "core/formats/decode.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

const Source* FirstImage(const Job& job, const Sensor& sensor) {
  for (const Shot& shot : job.shots) {
    const auto capture = shot.find(sensor.name);
    if (capture != shot.end() && !capture->second.sources.empty())
      return &capture->second.sources.front();
  }
  return nullptr;
}

void TakeImageSize(const Source& source, Intrinsics& lens) {
  const Image image = DecodeImage(source);
  std::tie(lens.width, lens.height) = std::pair(image.width, image.height);
}

// Only the principal point can show that intrinsics with no image size were made at another size.
void CheckPrincipalPoint(const Intrinsics& lens, const Source& image) {
  constexpr double kFarthestFromMiddle = 0.05;  // Of the diagonal: a size that is 10% off.
  const double off_px = std::hypot(lens.cx - lens.width / 2.0, lens.cy - lens.height / 2.0);
  if (!(off_px < kFarthestFromMiddle * std::hypot(lens.width, lens.height))) {
    throw InputError(
        fmt::format("it gives no image size, and its principal point suits about {:.0f}x{:.0f}, "
                    "but {} is {}x{}; use intrinsics made at that size, or write the numbers in "
                    "the job with their width and height",
                    2 * lens.cx, 2 * lens.cy, image.name, lens.width, lens.height));
  }
}

// A file that gives no image size takes that of the job's first image.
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
      TakeImageSize(*image, lens);
      CheckPrincipalPoint(lens, *image);
    }
    return Camera(lens);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file.name, error.what()));
  }
}

Camera PlaceholderCamera(const Job& job, const Sensor& sensor) {
  Intrinsics lens = sensor.intrinsics.value_or(Intrinsics());
  if (const Source* image = FirstImage(job, sensor);
      image != nullptr && std::min(lens.width, lens.height) == 0) {
    // A width or a height that is stated alone stays, so that images of another size are refused.
    const Intrinsics stated = lens;
    TakeImageSize(*image, lens);
    if (stated.width != 0) lens.width = stated.width;
    if (stated.height != 0) lens.height = stated.height;
  }
  if (std::min(lens.width, lens.height) < 32) {
    throw InputError(
        fmt::format("sensors.{}.intrinsics: to estimate them, the job needs an image of at least "
                    "32 pixels each way; give one, or state its width and height",
                    sensor.name));
  }
  const double focal_px = std::max(lens.width, lens.height);
  return Camera({.model = "pinhole",
                 .width = lens.width,
                 .height = lens.height,
                 .fx = focal_px,
                 .fy = focal_px,
                 .cx = (lens.width - 1) / 2.0,
                 .cy = (lens.height - 1) / 2.0,
                 .distortion = {0, 0, 0, 0, 0}});
}

}  // namespace

CameraSet::CameraSet(const Job& job) : cameras_(job.sensors.size()) {
  for (int i = 0; i < std::ssize(job.sensors); ++i) {
    const Sensor& sensor = job.sensors[i];
    if (sensor.kind != SensorKind::kCamera) continue;
    if (StatesLens(sensor)) {
      cameras_[i] = sensor.intrinsics ? Camera(*sensor.intrinsics) : CameraFromFile(job, sensor);
      if (sensor.refine_intrinsics && !Free(i)) {
        throw InputError(
            fmt::format("sensors.{}.intrinsics.refine: model {} has nothing to estimate; remove it",
                        sensor.name, cameras_[i]->intrinsics().model));
      }
    } else {
      cameras_[i] = PlaceholderCamera(job, sensor);
      const std::string model = sensor.intrinsics.value_or(Intrinsics()).model;
      unstated_[i] = model.empty() ? Intrinsics().model : model;
    }
  }
}

EstimatedLenses CameraSet::Priors() const {
  EstimatedLenses priors;
  for (const auto& [camera, terms] : free_terms_)
    priors[camera] = LensPriors(cameras_[camera]->intrinsics(), terms);
  return priors;
}

bool CameraSet::Free(int camera) {
  const auto lens = AsEstimable(cameras_[camera]->intrinsics());
  if (lens) SetEstimate(camera, *lens, TermsInUse(*lens));
  return lens.has_value();
}

void CameraSet::SetEstimate(int camera, const Intrinsics& lens, const LensTerms& free_terms) {
  cameras_[camera] = Camera(lens);
  free_terms_[camera] = free_terms;
}

}  // namespace boresight
