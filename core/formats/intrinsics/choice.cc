#include <fmt/format.h>

#include <algorithm>

#include "core/formats/intrinsics_file.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

std::string NamesIn(const IntrinsicsFile& file) {
  std::vector<std::string> names;
  for (const FileCamera& camera : file.cameras) names.push_back("'" + Excerpt(camera.name) + "'");
  return fmt::to_string(fmt::join(names, ", "));
}

const FileCamera& FindCamera(const IntrinsicsFile& file, const CameraChoice& choice) {
  const bool chosen = !choice.camera.empty();
  if (!chosen && file.cameras.size() == 1) return file.cameras[0];
  const std::string wanted = Lowercase(chosen ? choice.camera : choice.sensor);
  const auto is_wanted = [&](const std::string& name) {
    return !name.empty() && Lowercase(name) == wanted;
  };
  std::vector<const FileCamera*> found;
  for (const FileCamera& camera : file.cameras) {
    if (is_wanted(camera.name) || (chosen && std::ranges::any_of(camera.other_names, is_wanted)))
      found.push_back(&camera);
  }
  if (found.size() == 1) return *found[0];
  if (found.size() > 1) {
    throw InputError(fmt::format("it has {} different cameras named '{}'; keep one, or rename them",
                                 found.size(), Excerpt(wanted)));
  }
  if (!chosen) {
    throw InputError(fmt::format("it has {} cameras; set `camera` beside `file` to one of {}",
                                 file.cameras.size(), NamesIn(file)));
  }
  throw InputError(fmt::format("it has no camera '{}'; {}", Excerpt(choice.camera),
                               file.cameras.size() == 1 ? "it has only one, so leave `camera` out"
                                                        : "choose one of " + NamesIn(file)));
}

}  // namespace

Intrinsics ChooseCamera(const IntrinsicsFile& file, const CameraChoice& choice) {
  const FileCamera& camera = FindCamera(file, choice);
  if (!camera.fault.empty()) {
    throw InputError(fmt::format("its camera '{}' {}", Excerpt(camera.name), camera.fault));
  }
  if (!choice.rectified) return camera.lens;
  if (camera.rectified) return *camera.rectified;
  const bool pinhole = camera.lens.model == "pinhole" || camera.lens.model == "plumb_bob";
  if (pinhole && !camera.lens.stereo &&
      std::ranges::all_of(camera.lens.distortion, [](double c) { return c == 0; })) {
    return camera.lens;
  }
  throw InputError(
      "it holds no projection for rectified images; give the raw images, or write the fx, fy, cx "
      "and cy that they were rectified to in the job, with no distortion");
}

}  // namespace boresight
