// The flat keys of vikit's camera loader, with which FAST-LIVO and SVO are configured.

#include <fmt/format.h>

#include "core/formats/intrinsics/layouts.h"
#include "core/formats/text.h"

namespace boresight::intrinsics {

void AddVikitCamera(const Entry& map, IntrinsicsFile& file) {
  if (map.Find({"cam_fx"}) == nullptr) return;
  FileCamera& camera = file.cameras.emplace_back();
  camera.name = map.key;
  const std::string& stated = map.Get({"cam_model"}).Text();
  const bool fisheye = Lowercase(stated) == "equidistantcamera";
  if (!fisheye && Lowercase(stated) != "pinhole") {
    camera.fault = fmt::format(
        "is of the model {}, which is not one here; calibrate it as Pinhole or EquidistantCamera",
        Excerpt(stated));
    return;
  }
  camera.lens = {fisheye ? "fisheye" : "pinhole", map.Get({"cam_width"}).Count(),
                 map.Get({"cam_height"}).Count(), map.Get({"cam_fx"}).Number(),
                 map.Get({"cam_fy"}).Number(),    map.Get({"cam_cx"}).Number(),
                 map.Get({"cam_cy"}).Number()};
  for (int i = 0; i < 4; ++i) {
    const std::string d = fmt::format("cam_d{}", i);
    const std::string k = fmt::format("k{}", i + 1);
    camera.lens.distortion.push_back((fisheye ? map.Get({k, d}) : map.Get({d})).Number());
  }
  if (const Entry* k3 = map.Find({"cam_d4"}); k3 != nullptr && !fisheye)
    camera.lens.distortion.push_back(k3->Number());
  if (const Entry* scale = map.Find({"scale"}); scale != nullptr && scale->Number() != 1) {
    file.notes.emplace_back(
        "Its scale is not applied. The intrinsics are for the images as the camera takes them.");
  }
}

}  // namespace boresight::intrinsics
