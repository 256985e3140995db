#include "core/sim/recording.h"

#include <yaml-cpp/yaml.h>

#include <fstream>
#include <memory>
#include <sstream>
#include <utility>

#include "core/formats/cloud_writers.h"
#include "core/formats/image_codecs.h"

namespace boresight::sim {
namespace {

Source InMemory(std::string name, std::string bytes) {
  return {std::move(name), [shared = std::make_shared<std::string>(std::move(bytes))] {
            return FileBytes{*shared};
          }};
}

void WriteFile(const std::filesystem::path& path, const std::string& bytes) {
  std::ofstream file(path, std::ios::binary);
  if (!(file << bytes << std::flush)) throw std::runtime_error("cannot write " + path.string());
}

// As text, so that 0.4 is not written as 0.40000000000000002.
std::string Number(double value) { return (std::ostringstream() << value).str(); }

template <typename Numbers>
YAML::Node List(const Numbers& numbers) {
  YAML::Node list(YAML::NodeType::Sequence);
  list.SetStyle(YAML::EmitterStyle::Flow);
  for (const double number : numbers) list.push_back(Number(number));
  return list;
}

YAML::Node ToYaml(const Sensor& sensor) {
  YAML::Node node;
  node["kind"] = sensor.kind == SensorKind::kCamera ? "camera" : "lidar";
  if (const auto& k = sensor.intrinsics) {
    node["intrinsics"]["model"] = k->model;
    for (const auto& [key, value] : {std::pair<const char*, double>{"width", k->width},
                                     {"height", k->height},
                                     {"fx", k->fx},
                                     {"fy", k->fy},
                                     {"cx", k->cx},
                                     {"cy", k->cy}}) {
      node["intrinsics"][key] = Number(value);
    }
    node["intrinsics"]["distortion"] = List(k->distortion);
  }
  if (sensor.nominal) {
    node["nominal"]["xyz_m"] = List(sensor.nominal->translation().eval());
    node["nominal"]["rpy_deg"] =
        List((Degrees(1) * RpyFromRotation(sensor.nominal->linear())).eval());
  }
  return node;
}

// Several frames must differ only after the last dash of their names.
YAML::Node ToYaml(const Capture& capture) {
  YAML::Node node;
  if (!capture.sources.empty()) {
    const std::string& name = capture.sources.front().name;
    node["file"] = capture.sources.size() == 1 ? name : name.substr(0, name.rfind('-')) + "-*.pcd";
  }
  for (const auto& [target, hint] : capture.hints) {
    YAML::Node entry(YAML::NodeType::Map);
    for (const Vector2& click : hint.corners_px) entry["corners_px"].push_back(List(click));
    if (hint.crop_m) {
      entry["crop_m"]["min"] = List(hint.crop_m->min());
      entry["crop_m"]["max"] = List(hint.crop_m->max());
    }
    node["targets"][target] = entry;
  }
  return node;
}

}  // namespace

Source AsFile(const std::string& stem, const PointCloud& cloud) {
  return InMemory(stem + ".pcd", WritePcd(cloud));
}

Source AsFile(const std::string& stem, const Image& image) {
  return InMemory(stem + ".jpg", WriteJpeg(image));
}

std::filesystem::path WriteRecording(const Recording& recording,
                                     const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  const Job& job = recording.job;
  YAML::Node root;
  root["vehicle"] = "simulated";
  if (!job.reference.empty()) root["reference"] = job.reference;
  root["tolerance"]["translation_m"] = Number(job.tolerance.translation_m);
  root["tolerance"]["rotation_deg"] = Number(Degrees(job.tolerance.rotation_rad));
  for (const Sensor& sensor : job.sensors) root["sensors"][sensor.name] = ToYaml(sensor);
  for (const BoxTarget& box : job.boxes) {
    root["targets"][box.name]["kind"] = "box";
    root["targets"][box.name]["size_m"] = List(box.size_m);
  }
  for (const BodyBoard& board : job.body_boards) {
    YAML::Node node = root["targets"][board.name];
    node["kind"] = "body_board";
    node["side"] = std::array{"front", "left", "rear", "right"}[static_cast<size_t>(board.side)];
    node["standoff_m"] = Number(board.standoff_m);
    if (board.size_m) node["size_m"] = List(*board.size_m);
  }
  if (job.rear_overhang_m) root["body"]["rear_overhang_m"] = Number(*job.rear_overhang_m);
  for (const Shot& shot : job.shots) {
    YAML::Node captures;
    for (const auto& [sensor, capture] : shot) {
      captures[sensor] = ToYaml(capture);
      for (const Source& source : capture.sources)
        WriteFile(folder / source.name, std::get<FileBytes>(source.load()).bytes);
    }
    root["shots"].push_back(captures);
  }
  WriteFile(folder / "job.yaml", YAML::Dump(root) + "\n");
  return folder / "job.yaml";
}

}  // namespace boresight::sim
