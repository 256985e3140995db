#pragma once

// The calibration files of other tools. Everything here throws InputError.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/sensors/intrinsics.h"

namespace boresight {

// A width and height of zero mean that the file does not give them.
struct FileCamera {
  std::string name;  // May be empty for a file's only camera.
  Intrinsics lens;
  std::optional<Intrinsics> rectified = {};  // The ideal pinhole of its rectified images.
  std::vector<std::string> other_names = {};
  std::string fault = {};  // Why it cannot be used, although the file is sound.
};

struct IntrinsicsFile {
  std::string format;
  std::vector<FileCamera> cameras;  // At least one has no fault.
  std::vector<std::string> notes = {};
};

// Whether text is meant as a calibration file, even if it is damaged.
bool LooksLikeIntrinsics(std::string_view text);

// ROS's camera_info and ost.txt, OpenCV's YAML, XML and JSON, Kalibr's, KITTI's, OCamCalib's,
// MATLAB's, COLMAP's and FAST-LIVO's files, a table of rays, or the keys of a job file's
// `intrinsics`.
IntrinsicsFile ReadIntrinsicsFile(std::string_view text);

struct CameraChoice {
  std::string camera = {};  // If empty: the file's only camera, or the one named like the sensor.
  std::string sensor = {};
  bool rectified = false;
};

Intrinsics ChooseCamera(const IntrinsicsFile& file, const CameraChoice& choice);

// The only camera of a file.
Intrinsics ReadIntrinsicsYaml(const std::string& text);

}  // namespace boresight
