#include "core/assess/orientations.h"

#include <set>
#include <variant>

#include "core/formats/decode.h"

namespace boresight {
namespace {

Diagnosis DiagnoseOrientation(const Inputs& inputs, int camera, const Source& source,
                              Orientation orientation) {
  const bool stated = StatesLens(inputs.sensor(camera));
  const Intrinsics& lens = inputs.stated_cameras()[camera].intrinsics();
  const bool size_tells = orientation.swaps_axes() && lens.width != lens.height;
  const bool as_shown = size_tells && DecodeImage(source).width != lens.width;
  // Only one of an image and its mirror image is a camera's, and estimated intrinsics fit either.
  const bool blocking = orientation.mirrors() || (!size_tells && stated);
  return {Reason::kImageOrientation,
          blocking ? Strength::kSuspected : Strength::kNote,
          {camera},
          figures::ExifRotation{source.name, orientation, as_shown, stated}};
}

}  // namespace

void CheckOrientations(const Inputs& inputs, Diagnoses& diagnoses) {
  for (int camera = 0; camera < inputs.sensors(); ++camera) {
    if (!inputs.IsCamera(camera)) continue;
    std::set<int> reported;
    for (int shot = 0; shot < inputs.shots(); ++shot) {
      const Capture* capture = inputs.FindCapture(shot, camera);
      if (capture == nullptr || capture->sources.empty()) continue;
      const Source source = inputs.captures().Locked(capture->sources.front());
      const Payload payload = source.load();
      const auto* file = std::get_if<FileBytes>(&payload);
      const Orientation orientation =
          file == nullptr ? Orientation() : ReadOrientation(file->bytes);
      if (orientation.turns() && reported.insert(orientation.tag).second)
        diagnoses.push_back(DiagnoseOrientation(inputs, camera, source, orientation));
    }
  }
}

}  // namespace boresight
