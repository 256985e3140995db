#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/geometry/pose.h"
#include "core/sensors/intrinsics.h"

// A calibration in other tools' formats. docs/exports.md has their conventions.
namespace boresight::exports {

struct Sensor {
  std::string name;
  Pose reference_from_sensor = Pose::Identity();
  std::optional<Intrinsics> intrinsics = {};  // Set for cameras, and only for them.
  std::optional<double> range_offset_m = {};
  bool scanner = false;  // A range sensor that sweeps one plane.
  // For an estimated lens: the polygon in which it may be used, which may be empty, and the share
  // of the image that it covers.
  std::optional<std::vector<Vector2>> valid_region_px = {};
  double valid_share = 0;
};

// A frame that is fixed to a sensor.
struct NamedFrame {
  std::string name;
  Pose frame_from_sensor = Pose::Identity();
};

struct DescribedSensor {
  NamedFrame frame;
  std::optional<NamedFrame> mount = {};  // Such as the foot of a LiDAR's housing.
  Pose base_from_sensor = Pose::Identity();
};

// One entry of an Autoware kit.
struct KitEntry {
  std::string parent;
  std::string child;
  Pose parent_from_child = Pose::Identity();
};

// How the vehicle's own software names and nests its frames.
struct Description {
  std::string base;
  std::map<std::string, DescribedSensor> sensors;  // By the sensor's name.
  std::vector<KitEntry> kit = {};                  // Parents come before their children.
};

struct Body {
  Pose reference_from_body = Pose::Identity();
  bool at_rear_axle = false;  // Otherwise it is under the footprint's centre.
};

struct Calibration {
  std::string vehicle;
  int version = 0;
  int64_t create_time_s = 0;  // Since 1970.
  std::string reference;
  std::vector<Sensor> sensors;  // Formats that number cameras do so in this order.
  std::optional<Body> body = {};
  std::vector<std::string> cautions = {};  // They head the notes.
  std::optional<Description> description = {};
};

// The parent frame of the exported poses.
enum class Frame { kReference, kBody, kDescribedBase };

struct Options {
  Frame frame = Frame::kReference;
  bool described_names = false;  // Frames are named by the description, not after their sensors.
  // For camera_info: the names of two cameras to rectify as a stereo pair.
  std::string stereo_left = {};
  std::string stereo_right = {};
};

struct File {
  std::string name;  // Letters, digits, `-`, `_` and `.`. Unique, whatever the case.
  std::string media_type;
  std::string text;
};

struct Export {
  std::vector<File> files;  // The most important first.
  // What was left out or changed. Comments in the files repeat them.
  std::vector<std::string> notes;
};

std::vector<std::string_view> FormatNames();

// Throws InputError for an unknown format, or one that has no place for any of these sensors, and
// for the frame of a body that was not measured.
Export Write(const Calibration& calibration, std::string_view format,
             Frame frame = Frame::kReference);

// The same. It also throws if the options need a description and there is none.
Export WriteWith(const Calibration& calibration, std::string_view format, const Options& options);

}  // namespace boresight::exports
