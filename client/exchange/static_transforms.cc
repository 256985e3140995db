// A recording's static transforms. Its clouds, scans and CameraInfo say which frames are sensors.

#include <fmt/core.h>

#include <set>

#include "base/text.h"
#include "client/exchange/source.h"
#include "client/job_file/recorded_inputs.h"
#include "client/recording/errors.h"
#include "client/recording/mounts.h"
#include "client/recording/ros_messages.h"

namespace boresight::exchange {
namespace {

using recording::Kind;

struct Heard {
  std::map<std::string, v1::SensorKind> ranges;  // By frame.
  std::map<std::string, std::vector<recording::CameraInfo>> cameras;
};

void Hear(const recording::Message& message, Heard& heard, Source& source) {
  const std::string& encoding = message.topic.encoding;
  const Kind kind = KindOf(message.topic);
  if (kind == Kind::kTransforms) {
    for (const recording::Link& link : recording::ReadTransforms(message.bytes, encoding))
      source.frames.Add(link);
    return;
  }
  const std::string frame = recording::ReadFrameId(message.bytes, encoding);
  if (kind == Kind::kCloud) heard.ranges[frame] = v1::SENSOR_KIND_LIDAR;
  if (kind == Kind::kScan) heard.ranges.try_emplace(frame, v1::SENSOR_KIND_SCANNER);
  if (kind != Kind::kCameraInfo) return;
  const recording::CameraInfo info = recording::ReadCameraInfo(message.bytes, encoding);
  std::vector<recording::CameraInfo>& infos = heard.cameras[frame];
  // A driver may start before it has loaded its calibration.
  if (info.k[0] != 0 && infos.size() < 2 && (infos.empty() || infos[0] != info))
    infos.push_back(info);
}

void AddHeardSensors(const Heard& heard, bool rectified, Source& source) {
  for (const auto& [frame, kind] : heard.ranges) {
    // A merged cloud is in the vehicle's frame, and a depth camera's in the camera's.
    if (!source.frames.Has(frame) || frame == "base_link" || frame == "base_footprint" ||
        heard.cameras.contains(frame) || recording::SaysOptical(frame))
      continue;
    source.sensors.push_back({frame, kind, frame, Transform()});
  }
  for (const auto& [frame, infos] : heard.cameras) {
    if (!source.frames.Has(frame)) continue;
    Statement& camera =
        source.sensors.emplace_back(Statement{frame, v1::SENSOR_KIND_CAMERA, frame});
    if (infos.size() == 1 && !(rectified && RectifiesForStereo(infos[0]))) {
      *camera.details.mutable_intrinsics() = client::ToIntrinsics(LensOf(infos[0], rectified));
    } else if (!infos.empty()) {
      source.notes.push_back(fmt::format(
          "The CameraInfo in {} is not used, because it {}.", base::Quoted(frame),
          infos.size() > 1 ? "is not always the same" : "rectifies to another frame for stereo"));
    }
  }
}

}  // namespace

void ReadStaticTransforms(Source& source, const ReadOptions& options) {
  Heard heard;
  std::set<std::string> seen;  // One cloud or scan is enough to name its frame.
  const auto wants = [&](const recording::Topic& topic, int64_t /*time_ns*/) {
    const Kind kind = KindOf(topic);
    if (kind == Kind::kTransforms)
      return recording::FrameName(topic.name) == recording::FrameName(options.topic);
    return kind == Kind::kCameraInfo ||
           ((kind == Kind::kCloud || kind == Kind::kScan) && seen.insert(topic.name).second);
  };
  const recording::Contents contents =
      recording::Recording({source.path}).Scan({wants, [&](const recording::Message& message) {
                                                  Hear(message, heard, source);
                                                }});
  source.notes = contents.notes;
  if (source.frames.links().empty()) {
    Refuse(source.path,
           fmt::format("it has no transforms on {}. `boresight inspect` lists its topics, and "
                       "--topic names another.",
                       base::Quoted(options.topic)));
  }
  AddHeardSensors(heard, options.rectified, source);
}

}  // namespace boresight::exchange
