#include "client/exchange/formats.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.h"
#include "base/suggest.h"
#include "base/text.h"
#include "client/exchange/camera_infos.h"
#include "client/exchange/legend.h"
#include "client/recording/errors.h"
#include "client/recording/recording.h"

namespace boresight::exchange {
namespace {

struct Format {
  std::string_view name;
  void (*read)(Source&, const ReadOptions&);
  bool has_several_files = false;
};

constexpr auto kFormats = std::to_array<Format>({{"job", nullptr},
                                                 {"urdf", ReadUrdf},
                                                 {"autoware", ReadAutoware, true},
                                                 {"apollo", ReadApollo, true},
                                                 {"kitti", ReadKitti, true},
                                                 {"kalibr", ReadKalibr},
                                                 {"nuscenes", ReadNuscenes, true},
                                                 {"recording", ReadStaticTransforms},
                                                 {"ros2", ReadRos2},
                                                 {"opencv", ReadOpenCv}});

std::vector<std::string_view> FormatNames() {
  std::vector<std::string_view> names;
  for (const Format& format : kFormats) names.push_back(format.name);
  return names;
}

const Format& FormatNamed(const std::string& name) {
  if (name == "camera_info") {
    Refuse(
        "camera_info holds a lens and no pose, so it cannot be imported alone. Import the URDF or "
        "other file that has the poses, and keep the camera_info files beside it.");
  }
  const auto found = std::ranges::find(kFormats, name, &Format::name);
  if (found == kFormats.end()) Refuse(base::DescribeUnknown("format", name, FormatNames()));
  return *found;
}

std::string FormatByName(const fs::path& path) {
  const std::string name = base::Lowercase(path.filename().string());
  if (name.ends_with(".urdf") || name.ends_with(".xacro")) return "urdf";
  if (name == "sensor_kit_calibration.yaml" || name == "sensors_calibration.yaml")
    return "autoware";
  if (name.ends_with("_extrinsics.yaml")) return "apollo";
  if (name == "calib_cam_to_cam.txt" || name == "calib_velo_to_cam.txt" ||
      name == "calib_imu_to_velo.txt")
    return "kitti";
  if (name.find("camchain") != std::string::npos && name.ends_with(".yaml")) return "kalibr";
  if (name == "calibrated_sensor.json" || name == "sensor.json") return "nuscenes";
  return name == "static_transforms.sh" ? "ros2" : "";
}

bool HoldsRecording(const fs::path& path) {
  if (fs::is_directory(path)) return fs::exists(path / "metadata.yaml");
  try {
    return recording::IsRecording(path);
  } catch (const recording::ReadError&) {
    return true;  // Reading it will say what is wrong.
  }
}

// What the folder and its usual subfolders hold: the paths to read, by format.
std::map<std::string, std::set<fs::path>> FormatsIn(const fs::path& folder) {
  std::map<std::string, std::set<fs::path>> found;
  for (const fs::path& place : {folder, folder / "config", folder / "urdf"}) {
    for (const fs::path& path : EntriesOf(place)) {
      const auto is_apollos = [](const fs::path& file) { return FormatByName(file) == "apollo"; };
      if (path.string().ends_with("_params") && std::ranges::any_of(EntriesOf(path), is_apollos))
        found["apollo"].insert(place);
      const std::string name = FormatOfFile(path);
      const auto format = std::ranges::find(kFormats, name, &Format::name);
      if (format != kFormats.end()) found[name].insert(format->has_several_files ? place : path);
    }
  }
  return found;
}

Located LocateInFolder(const fs::path& folder, const std::string& format) {
  auto found = FormatsIn(folder);
  if (!format.empty()) {
    std::erase_if(found, [&](const auto& other) { return other.first != format; });
  } else {
    // Other YAML may be anything. A job file names its own sources, and a kit includes its xacro.
    if (found.size() > 1) found.erase("job");
    if (found.contains("autoware")) found.erase("urdf");
  }
  if ((format.empty() || format == "job") && fs::exists(folder / "job.yaml"))
    return {"job", folder / "job.yaml"};
  std::vector<std::string> all;
  for (const auto& [name, paths] : found) {
    for (const fs::path& path : paths)
      all.push_back(fmt::format("{} ({})", path.lexically_relative(folder).string(), name));
  }
  if (all.size() == 1) return {found.begin()->first, *found.begin()->second.begin()};
  Refuse(folder, all.empty() ? "it has no file whose name says that it holds poses. Name the file, "
                               "and give its --format."
                             : fmt::format("it has several calibrations: {}. Name one file, or "
                                           "give a --format that only one has.",
                                           fmt::join(all, ", ")));
}

}  // namespace

std::string FormatOfFile(const fs::path& path) {
  if (std::string named = FormatByName(path); !named.empty()) return named;
  if (HoldsRecording(path)) return "recording";
  const std::string extension = base::Lowercase(path.extension().string());
  const bool is_yaml = extension == ".yaml" || extension == ".yml" || extension == ".json";
  if (!is_yaml && extension != ".sh" && extension != ".xml") return "";
  try {
    const TextFile file = TextFile::Read(path);
    if (std::string stated = LegendFormat(file); !stated.empty()) return stated;
    if (is_yaml && IsCameraInfo(file)) return "camera_info";
  } catch (const base::Error&) {  // NOLINT(bugprone-empty-catch)
    // Its reader will say what is wrong.
  }
  return is_yaml ? "job" : "";
}

Located Locate(const fs::path& path, const std::string& format) {
  if (!format.empty()) FormatNamed(format);
  if (fs::is_directory(path) && !HoldsRecording(path)) return LocateInFolder(path, format);
  if (!fs::is_directory(path)) client::CheckReadable(path);
  const std::string name = format.empty() ? FormatOfFile(path) : format;
  if (name.empty()) {
    Refuse(path, fmt::format("its name does not say what it is. Give its --format: one of {}.",
                             fmt::join(FormatNames(), ", ")));
  }
  return {std::string(FormatNamed(name).name), path};
}

std::vector<fs::path> VehiclesIn(const fs::path& folder, const std::string& format) {
  if (!fs::is_directory(folder) || fs::exists(folder / "job.yaml") || HoldsRecording(folder))
    return {};
  std::vector<fs::path> paths;
  for (const fs::path& path : EntriesOf(folder)) {
    const std::string name = fs::is_directory(path) ? "" : FormatOfFile(path);
    const auto known = std::ranges::find(kFormats, name, &Format::name);
    // The files of these formats have fixed names, so they are not named after vehicles.
    if (known != kFormats.end() && known->has_several_files) return {};
    if (fs::is_directory(path) ||
        (format.empty() ? known != kFormats.end()
                        : name == format || (name == "job" && format == "kalibr")))
      paths.push_back(path);
  }
  return paths;
}

Source ReadSource(const Located& located, const ReadOptions& options) {
  Source source = {located.format, located.path};
  try {
    FormatNamed(located.format).read(source, options);
  } catch (const recording::ReadError& error) {
    Refuse(located.path, error.what());
  }
  return source;
}

}  // namespace boresight::exchange
