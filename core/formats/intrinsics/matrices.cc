// A camera matrix beside distortion coefficients, under the names that ROS and OpenCV's users give
// them. A stereo pair has the same names twice, as in M1 and M2, or left_K and right_K.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/formats/intrinsics/layouts.h"
#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight::intrinsics {
namespace {

constexpr auto kSides =
    std::to_array<std::string_view>({"", "0", "1", "2", "left", "right", "l", "r"});

const Keys matrix_keys = {"camera_matrix",
                          "camera_mat",
                          "intrinsic_matrix",
                          "intrinsics_matrix",
                          "intrinsic",
                          "camera_intrinsic",
                          "camera_intrinsics",
                          "intrinsics",
                          "mtx",
                          "k",
                          "m"};
const Keys distortion_keys = {"distortion_coefficients",
                              "distortion_coeffs",
                              "distortion_coeff",
                              "dist_coeffs",
                              "dist_coeff",
                              "dist_coefs",
                              "dist_coefficients",
                              "dis_coffes",
                              "distortion",
                              "dist",
                              "d"};

// One camera's keys in a mapping.
struct Side {
  const Entry& map;
  std::string affix;

  const Entry* Find(Keys keys) const {
    for (const std::string_view key : keys) {
      if (const Entry* found = map.Find({std::string(key) + affix, affix + std::string(key)}))
        return found;
    }
    return nullptr;
  }

  // Also looks without the affix, for a key that both cameras of a pair may share.
  const Entry* FindShared(Keys keys) const {
    const Entry* own = Find(keys);
    return own != nullptr ? own : map.Find(keys);
  }
};

// Requires more than six values, because a single number under a key such as k1 is a coefficient.
const Entry* FindMatrix(const Side& side) {
  for (const std::string_view key : matrix_keys) {
    const Entry* found = side.Find({key});
    if (found != nullptr && (found->Data().size() > 6 || key == "camera_matrix")) return found;
  }
  return nullptr;
}

void ReadSize(const Side& side, Intrinsics& lens) {
  const Entry* width = side.FindShared({"image_width", "width", "img_width"});
  const Entry* height = side.FindShared({"image_height", "height", "img_height"});
  const Entry* size =
      side.FindShared({"image_size", "resolution", "camera_resolution", "img_size"});
  if (width != nullptr || height != nullptr) {
    lens.width = (width != nullptr ? *width : side.map.Get({"image_width"})).Count();
    lens.height = (height != nullptr ? *height : side.map.Get({"image_height"})).Count();
  } else if (size != nullptr && size->Find({"width"}) != nullptr) {
    ReadSize({*size, ""}, lens);
  } else if (size != nullptr) {
    const std::vector<int> counts = size->Counts(2);
    std::tie(lens.width, lens.height) = std::pair(counts[0], counts[1]);
  }
}

bool AllZero(const std::vector<double>& numbers) {
  return std::ranges::all_of(numbers, [](double number) { return number == 0; });
}

// The key that names the distortion's model wins, because `camera_model: pinhole` often stands
// beside a fisheye's coefficients.
const Entry* FindModelKey(const Side& side) {
  if (const Entry* model =
          side.FindShared({"distortion_model", "distortion_type", "dist_model", "dist_type"}))
    return model;
  for (const Entry& entry : side.map.children) {
    const std::string key = LettersAndDigits(entry.key);
    if ((key.ends_with("model") || key.ends_with("type")) && entry.values.size() == 1 &&
        NamesFisheye(entry.values[0]) && &entry != side.FindShared({"camera_model", "model"}) &&
        side.affix.empty()) {
      entry.Refuse(
          "names a fisheye, but may not mean the coefficients' model; add the key "
          "distortion_model, as plumb_bob or equidistant");
    }
  }
  return side.FindShared({"camera_model", "model"});
}

// Other tools' spellings become a name that a job may use.
std::string ModelName(const std::string& stated) {
  const std::string plain = LettersAndDigits(stated);
  if (plain == "radialtangential" || plain == "plumbbob") return "plumb_bob";
  return NamesFisheye(stated) && plain != "fisheye" && stated != "kannala_brandt" ? "equidistant"
                                                                                  : stated;
}

void ReadDistortion(const Side& side, Intrinsics& lens, std::vector<std::string>& notes) {
  const Entry* found = side.Find(distortion_keys);
  const Entry& entry =
      found != nullptr ? *found : side.map.Get({"distortion_coefficients" + side.affix});
  std::vector<double>& c = lens.distortion;
  c = entry.Numbers();
  if (!AllZero(c) && std::ranges::all_of(c, [](double k) { return k == std::round(k); })) {
    entry.Refuse(
        "has only whole numbers, so its commas may mark decimals; write them with a point");
  }
  const Entry* model = FindModelKey(side);
  const Entry* fisheye = side.FindShared({"fisheye_model", "fisheye"});
  if (const Entry* xi = side.Find({"xi"})) {  // OpenCV's omnidir module.
    lens.model = "omni";
    c.insert(c.begin(), xi->Number());
  } else if (fisheye != nullptr) {
    const std::string flag = Lowercase(fisheye->Text());
    if (flag == "1" || flag == "true") lens.model = "fisheye";
    if (flag != "1" && flag != "true" && flag != "0" && flag != "false")
      fisheye->Refuse("must be 0 or 1; correct it");
  } else if (model != nullptr && !model->Text().empty()) {
    const bool none = Lowercase(model->Text()) == "none" && AllZero(c);
    if (!none) lens.model = ModelName(model->Text());
  } else if (c.size() == 4 && !AllZero(c)) {
    // Only ROS's own keys default to a pinhole, because they have always been read that way.
    if (entry.key != "distortion_coefficients" || side.map.Find({"image_width"}) == nullptr) {
      entry.Refuse(
          "has four coefficients, which may be a pinhole's or a fisheye's; add the key "
          "distortion_model, as plumb_bob or equidistant");
    }
    notes.emplace_back(
        "It names no distortion_model, so its four coefficients are taken for a "
        "pinhole's k1 k2 p1 p2, and not for a fisheye's.");
  }
  // Some drivers always publish five.
  if (NamesFisheye(lens.model) && c.size() == 5 && c.back() == 0) c.pop_back();
}

// A CameraInfo message describes the whole sensor, and says what part of it the images show.
void ApplyWindow(const Entry& map, FileCamera& camera) {
  const auto count = [](const Entry* parent, std::string_view key) {
    const Entry* entry = parent == nullptr ? nullptr : parent->Find({key});
    return entry == nullptr ? 0 : entry->Count();
  };
  const Entry* roi = map.Find({"roi"});
  Intrinsics& lens = camera.lens;
  lens.cropped = count(roi, "width") > 0;
  if (count(roi, "x_offset") + count(roi, "y_offset") + count(roi, "width") > 0 &&
      (count(roi, "width") != lens.width || count(roi, "height") != lens.height)) {
    lens.cx -= count(roi, "x_offset");
    lens.cy -= count(roi, "y_offset");
    lens.width = count(roi, "width");
    lens.height = count(roi, "height");
    camera.rectified.reset();  // The program that rectifies chooses that window.
  }
  const int across = std::max(count(&map, "binning_x"), 1);
  const int down = std::max(count(&map, "binning_y"), 1);
  if (across == 1 && down == 1) return;
  for (Intrinsics* k : {&lens, camera.rectified ? &*camera.rectified : nullptr}) {
    if (k == nullptr) continue;
    k->width /= across;
    k->height /= down;
    k->fx /= across;
    k->fy /= down;
    k->cx = (k->cx + 0.5) / across - 0.5;
    k->cy = (k->cy + 0.5) / down - 0.5;
  }
}

void ReadRectification(const Side& side, FileCamera& camera) {
  const Entry* projection = side.Find({"projection_matrix", "projection", "p"});
  const Entry* undistorted = side.Find({"new_camera_matrix", "new_camera_mtx"});
  if (projection == nullptr && undistorted == nullptr) return;
  Intrinsics rectified = projection != nullptr ? PinholeOf(*projection, 4, camera.lens.model)
                                               : PinholeOf(*undistorted, 3, camera.lens.model);
  rectified.width = camera.lens.width;
  rectified.height = camera.lens.height;
  if (projection != nullptr) {
    camera.lens.stereo = rectified.stereo =
        StereoOf(*projection, side.Find({"rectification_matrix", "rectification", "r"}));
  }
  if (rectified.stereo) rectified.stereo->images_are_rectified = true;
  camera.rectified = std::move(rectified);
}

std::string NameOf(const Side& side) {
  if (!side.affix.empty())
    return side.map.key.empty() ? side.affix : side.map.key + "/" + side.affix;
  const Entry* header = side.map.Find({"header"});
  const Entry* name =
      header != nullptr ? header->Find({"frame_id"}) : side.map.Find({"camera_name", "name"});
  const bool numbered = side.map.key.find_first_not_of("0123456789") == std::string::npos;
  return name != nullptr && numbered ? name->Text() : side.map.key;
}

}  // namespace

bool NamesCameraMatrix(std::string_view key) {
  const std::string plain = LettersAndDigits(key);
  return std::ranges::any_of(matrix_keys, [&](std::string_view known) {
    const std::string stem = LettersAndDigits(known);
    return stem.size() > 1 && (plain.starts_with(stem) || plain.ends_with(stem));
  });
}

void AddMatrixCameras(const Entry& map, IntrinsicsFile& file) {
  const auto may_be_one = [](const Entry& entry) {
    return entry.Data().size() > 6 || NamesCameraMatrix(entry.key);
  };
  if (std::ranges::none_of(map.children, may_be_one)) return;
  for (const std::string_view affix : kSides) {
    const Side side{map, std::string(affix)};
    const Entry* matrix = FindMatrix(side);
    if (matrix == nullptr) continue;
    Intrinsics distortion;
    ReadDistortion(side, distortion, file.notes);
    FileCamera camera{NameOf(side), PinholeOf(*matrix, 3, distortion.model)};
    camera.lens.model = distortion.model;
    camera.lens.distortion = distortion.distortion;
    ReadSize(side, camera.lens);
    if (const double skew_px = matrix->Numbers()[1]; std::abs(skew_px) >= 0.05) {
      file.notes.push_back(
          fmt::format("Its skew of {:.2f} px is too small to matter, and is left out.", skew_px));
    }
    try {
      ReadRectification(side, camera);
    } catch (const InputError& error) {
      file.notes.push_back(fmt::format("It cannot serve for rectified images: {}.", error.what()));
    }
    ApplyWindow(map, camera);
    file.cameras.push_back(std::move(camera));
  }
}

}  // namespace boresight::intrinsics
