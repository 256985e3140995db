// nuScenes' tables calibrated_sensor.json and sensor.json.

#include <fmt/core.h>

#include "base/text.h"
#include "client/exchange/legend.h"

namespace boresight::exchange {
namespace {

struct Channel {
  std::string name;
  std::string modality;
};

// By token. Empty if the table is not there.
std::map<std::string, Channel> ReadChannels(const fs::path& path) {
  std::map<std::string, Channel> channels;
  if (!fs::exists(path)) return channels;
  for (const Field& record : Field::Parse(TextFile::Read(path).text, path).Items()) {
    channels[record.Require("token").Text()] = {
        recording::FrameName(record.Require("channel").Text()), record.Require("modality").Text()};
  }
  return channels;
}

v1::Intrinsics ReadCameraMatrix(const Field& field, const std::array<int, 2>& size) {
  std::vector<double> k;
  for (const Field& row : field.Items()) {
    for (const double number : row.Numbers(3)) k.push_back(number);
  }
  const auto lens = k.size() == 9 ? PinholeLens(k, size[0], size[1]) : std::nullopt;
  if (!lens) field.Fail("give the matrix [[fx, 0, cx], [0, fy, cy], [0, 0, 1]].");
  return *lens;
}

void AddChannel(const Field& record, const Channel& channel, const ReadOptions& options,
                Source& source) {
  const v1::SensorKind kind = KindNamed(channel.modality);
  if (kind == v1::SENSOR_KIND_UNSPECIFIED) return;  // A radar.
  source.sensors.push_back({channel.name, kind, channel.name, Transform()});
  if (kind != v1::SENSOR_KIND_CAMERA) return;
  if (options.image_size) {
    *source.sensors.back().details.mutable_intrinsics() =
        ReadCameraMatrix(record.Require("camera_intrinsic"), *options.image_size);
  } else if (source.notes.empty()) {
    source.notes.emplace_back(
        "The camera matrices are not used, because the table lacks the images' size. Give it with "
        "--image-size, such as 1600x900.");
  }
}

}  // namespace

void ReadNuscenes(Source& source, const ReadOptions& options) {
  const fs::path folder = FolderOf(source.path);
  const bool is_table = !fs::is_directory(source.path) && source.path.filename() != "sensor.json";
  const TextFile& file = source.files.emplace_back(
      TextFile::Read(is_table ? source.path : folder / "calibrated_sensor.json"));
  const std::map<std::string, Channel> channels = ReadChannels(folder / "sensor.json");
  for (const Field& record : Field::Parse(file.text, file.path).Items()) {
    const Field token = record.Require("sensor_token");
    const auto legend = record.Find("boresight");
    const auto channel = channels.find(token.Text());
    if (!legend && channel == channels.end())
      token.Fail("no sensor.json beside this file has the token. Put the data set's there.");
    const std::string frame =
        legend ? recording::FrameName(legend->Require("frame").Text()) : channel->second.name;
    const std::vector<double> q = record.Require("rotation").Numbers(4);
    const Transform pose = {record.Require("translation").ThreeNumbers(), {q[1], q[2], q[3], q[0]}};
    if (const auto known = source.frames.links().find(frame);
        known != source.frames.links().end()) {
      if (known->second.parent_from_child == pose) continue;
      record.Fail(fmt::format(
          "this is a second calibration of {}. Keep the records of one vehicle at one time.",
          base::Quoted(frame)));
    }
    source.Add({"ego", frame, pose, "", false}, file.path.string());
    if (legend) {
      AddLegendEntry(*legend, source);
    } else {
      AddChannel(record, channel->second, options, source);
    }
  }
}

}  // namespace boresight::exchange
