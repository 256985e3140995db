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
};

constexpr std::array<Format, 8> kFormats = {{{"ros2", WriteRos2},
                                             {"urdf", WriteUrdf},
                                             {"autoware", WriteAutoware},
                                             {"apollo", WriteApollo},
                                             {"kitti", WriteKitti},
                                             {"kalibr", WriteKalibr},
                                             {"nuscenes", WriteNuscenes},
                                             {"opencv", WriteOpenCv}}};

}  // namespace

std::vector<std::string_view> FormatNames() {
  std::vector<std::string_view> names;
  for (const Format& format : kFormats) names.push_back(format.name);
  return names;
}

Export Write(const Calibration& calibration, std::string_view format, Frame frame) {
  const auto found = std::ranges::find(kFormats, format, &Format::name);
  if (found == kFormats.end()) {
    throw InputError(fmt::format("format '{}' is unknown; use one of: {}", format,
                                 fmt::join(FormatNames(), ", ")));
  }
  Sheet sheet(calibration, frame);
  std::vector<File> files = found->write(sheet);
  return {std::move(files), sheet.notes()};
}

}  // namespace boresight::exports
