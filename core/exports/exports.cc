#include "core/exports/exports.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/exports/writers.h"
#include "core/sensors/input_error.h"

namespace boresight::exports {
namespace {

struct Format {
  std::string_view name;
  std::vector<File> (*write)(Sheet&);
  Places places;
};

constexpr auto kFormats = std::to_array<Format>({
    {"ros2", WriteRos2, Places::kAnyFrames},
    {"urdf", WriteUrdf, Places::kAnyFrames},
    {"autoware", WriteAutoware, Places::kMounts},
    {"apollo", WriteApollo, Places::kSensorFrames},
    {"kitti", WriteKitti, Places::kSensorFrames},
    {"kalibr", WriteKalibr, Places::kSensorFrames},
    {"nuscenes", WriteNuscenes, Places::kSensorFrames},
    {"opencv", WriteOpenCv, Places::kSensorFrames},
    {"camera_info", WriteCameraInfo, Places::kSensorFrames},
});

}  // namespace

std::vector<std::string_view> FormatNames() {
  std::vector<std::string_view> names;
  for (const Format& format : kFormats) names.push_back(format.name);
  return names;
}

Export Write(const Calibration& calibration, std::string_view format, Frame frame) {
  return WriteWith(calibration, format, {frame});
}

Export WriteWith(const Calibration& calibration, std::string_view format, const Options& options) {
  const auto found = std::ranges::find(kFormats, format, &Format::name);
  if (found == kFormats.end()) {
    throw InputError(fmt::format("format '{}' is unknown; use one of: {}", format,
                                 fmt::join(FormatNames(), ", ")));
  }
  Sheet sheet(calibration, found->name, found->places, options);
  std::vector<File> files = found->write(sheet);
  return {std::move(files), sheet.notes()};
}

}  // namespace boresight::exports
