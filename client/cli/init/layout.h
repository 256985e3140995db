#pragma once

#include <map>
#include <string>
#include <vector>

#include "client/cli/init/survey.h"

namespace boresight::cli {

struct GuessedSensor {
  std::string name;
  std::string kind;
  std::string intrinsics = {};  // A camera's file; empty unless one is clearly its own.
  // These are for a sensor of a recording.
  std::string topic = {};
  std::string intrinsics_topic = {};  // Empty unless one is clearly its own.
  bool is_in_vehicle_frame = false;
};

// A path, or a pattern for several files.
struct Source {
  std::string text;
  bool is_pattern = false;
};

using Sources = std::map<std::string, Source>;  // By sensor.

struct Layout {
  std::vector<GuessedSensor> sensors = {};  // Range sensors first.
  std::vector<Sources> shots = {};
  Sources sequence = {};
  std::string recording = {};  // Its name, if the sensors are a recording's.
  bool has_static_transforms = false;
  std::vector<std::string> notes = {};
};

// Sorts captures into sensors and shots. It knows a folder for each shot, a folder for each sensor,
// and names that hold a sensor and a number.
Layout GuessLayout(const Survey& survey);

}  // namespace boresight::cli
