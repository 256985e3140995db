#include "core/assess/orientations.h"

#include <fmt/format.h>

#include <set>
#include <variant>

#include "core/formats/decode.h"

namespace boresight {
namespace {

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
          "intrinsics and any clicks are of the image that way up. {}",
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
