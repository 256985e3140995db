#include "core/formats/intrinsics_file.h"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include "core/formats/text.h"
#include "core/sensors/input_error.h"

namespace boresight {
namespace {

template <typename Value>
Value Get(const YAML::Node& map, const char* key) {
  if (!map[key]) throw InputError(fmt::format("it has no '{}'; add it", key));
  // A matrix is a list, or a map with the list under `data`.
  const YAML::Node node = map[key].IsMap() ? map[key]["data"] : map[key];
  try {
    return node.as<Value>();
  } catch (const YAML::Exception&) {
    throw InputError(
        fmt::format("'{}' on line {} cannot be read; correct it", key, map[key].Mark().line + 1));
  }
}

Intrinsics FromCameraInfo(const YAML::Node& map) {
  const auto matrix = Get<std::vector<double>>(map, "camera_matrix");
  if (matrix.size() != 9 || matrix[1] != 0) {
    throw InputError("'camera_matrix' must be nine numbers, row by row, with no skew");
  }
  return {map["distortion_model"] ? Get<std::string>(map, "distortion_model") : "pinhole",
          Get<int>(map, "image_width"),
          Get<int>(map, "image_height"),
          matrix[0],
          matrix[4],
          matrix[2],
          matrix[5],
          Get<std::vector<double>>(map, "distortion_coefficients")};
}

Intrinsics FromJobKeys(const YAML::Node& map) {
  const std::vector<std::string> known = {"model", "width", "height", "fx",
                                          "fy",    "cx",    "cy",     "distortion"};
  for (const auto& entry : map) {
    if (std::ranges::count(known, entry.first.Scalar()) == 0) {
      throw InputError(fmt::format("line {} has the unknown key '{}'; the keys are {}",
                                   entry.first.Mark().line + 1, Excerpt(entry.first.Scalar()),
                                   fmt::join(known, ", ")));
    }
  }
  return {map["model"] ? Get<std::string>(map, "model") : "pinhole",
          Get<int>(map, "width"),
          Get<int>(map, "height"),
          map["fx"] ? Get<double>(map, "fx") : 0,
          map["fy"] ? Get<double>(map, "fy") : 0,
          Get<double>(map, "cx"),
          Get<double>(map, "cy"),
          map["distortion"] ? Get<std::vector<double>>(map, "distortion") : std::vector<double>()};
}

}  // namespace

Intrinsics ReadIntrinsicsYaml(const std::string& text) {
  YAML::Node root;
  try {
    root = YAML::Load(text);
  } catch (const YAML::Exception& error) {
    throw InputError(fmt::format("line {} is not YAML ({}); correct it", error.mark.line + 1,
                                 Excerpt(error.msg)));
  }
  if (root.IsMap() && root["camera_matrix"]) return FromCameraInfo(root);
  if (root.IsMap() && (root["fx"] || root["cx"])) return FromJobKeys(root);
  throw InputError(
      "it holds no intrinsics that can be read; give ROS camera_info YAML, or write the numbers "
      "in the job file");
}

}  // namespace boresight
