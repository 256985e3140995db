#include "core/camera_inputs.h"

#include <fmt/format.h>

#include <cmath>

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
                    "but {} is {}x{}; "
                    "use intrinsics made at that size, or write the numbers in the job with their "
                    "width and height",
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

Finding Explain(const Inputs& inputs, int camera, const Source& source, Orientation orientation) {
  const Sensor& sensor = inputs.job().sensors[camera];
  const Intrinsics& lens = inputs.camera(camera).intrinsics();
  const bool size_tells = orientation.swaps_axes() && lens.width != lens.height;
  const bool as_shown = size_tells && DecodeImage(source).width != lens.width;
  // Of an image and its mirror image only one is a camera's, and estimated intrinsics fit either.
  const bool blocking = orientation.mirrors() || (!size_tells && StatesLens(sensor));
  const char* reading = as_shown ? "as it is shown" : "as it is stored";
  return {
      .reason = "IMAGE_ORIENTATION",
      .message = fmt::format(
          "{} has an EXIF tag that shows it {}. It was read {}, and the pose of '{}', its "
          "intrinsics "
          "and any clicks are of the image that way up. {}",
          source.name, orientation.Describe(), reading, sensor.name,
          blocking
              ? "Nothing shows that this is right: many tools, OpenCV among them, obey the tag. "
                "Remove the tag if it is, and otherwise save the images as they are shown."
          : StatesLens(sensor) ? "Only that way has the intrinsics' size."
                               : "Remove the tag to see it so."),
      .sensor = sensor.name,
      .blocking = blocking};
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

void CheckOrientations(const Inputs& inputs, std::vector<Finding>& findings) {
  for (int camera = 0; camera < inputs.sensors(); ++camera) {
    if (!inputs.rig().sensors[camera].is_camera) continue;
    std::set<int> said;
    for (int shot = 0; shot < inputs.shots(); ++shot) {
      const Capture* capture = inputs.FindCapture(shot, camera);
      if (capture == nullptr || capture->sources.empty()) continue;
      const Source source = inputs.OneAtATime(capture->sources.front());
      const Payload payload = source.load();
      const auto* file = std::get_if<FileBytes>(&payload);
      const Orientation orientation =
          file == nullptr ? Orientation() : ReadOrientation(file->bytes);
      if (!orientation.turns() || !said.insert(orientation.tag).second) continue;
      findings.push_back(Explain(inputs, camera, source, orientation));
    }
  }
}

}  // namespace boresight
