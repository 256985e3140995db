#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/formats/source.h"
#include "core/sensors/intrinsics.h"

namespace boresight {

struct CloudSummary {
  int64_t points = 0;
  int64_t dropped_points = 0;  // Missing returns: NaN, infinite, FLT_MAX or (0, 0, 0).
  std::array<double, 3> centroid_m = {};
  std::array<double, 3> min_m = {};
  std::array<double, 3> max_m = {};
  int rings = 0;  // Distinct values of the ring field; zero without one.
};

struct ImageSummary {
  int width = 0;
  int height = 0;
};

struct TableSummary {
  int64_t rows = 0;
  int columns = 0;
};

// What a file or message holds: a cloud, an image, cameras' intrinsics, or another table.
struct Inspection {
  std::string format;  // Such as "PCD" or "JPEG".
  std::optional<CloudSummary> cloud;
  std::optional<ImageSummary> image;
  std::vector<Intrinsics> cameras;
  std::vector<std::string> camera_names = {};  // What the file calls each of the cameras.
  std::optional<TableSummary> table = {};
  std::vector<std::string> notes = {};  // What was assumed or passed over, for a person.
};

// Throws InputError.
Inspection Inspect(const Source& source);

}  // namespace boresight
