#include "client/cli/init/topics.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "client/cli/init/names.h"
#include "client/recording/errors.h"
#include "client/recording/ros_messages.h"

namespace boresight::cli {
namespace {

struct RecordedTopic {
  std::string name;
  recording::Kind kind;
  std::string frame;
};

// Those that have messages of a kind that a job can use.
std::vector<RecordedTopic> ListTopics(const std::filesystem::path& path) {
  std::map<std::string, std::string> frames;
  const auto wants = [](const recording::Topic& topic, int64_t) {
    return topic.messages == 0 &&
           (KindOf(topic) == recording::Kind::kCloud || KindOf(topic) == recording::Kind::kScan);
  };
  const auto take = [&](const recording::Message& message) {
    try {
      frames[message.topic.name] = recording::ReadFrameId(message.bytes, message.topic.encoding);
    } catch (const recording::ReadError&) {
      frames[message.topic.name] = "";  // The job will name the fault.
    }
  };
  const recording::Contents contents = recording::Recording({path}).Scan({wants, take});
  std::vector<RecordedTopic> topics;
  for (const recording::Topic& topic : contents.topics) {
    if (topic.messages > 0 && KindOf(topic) != recording::Kind::kOther &&
        base::Printable(topic.name) == topic.name)
      topics.push_back({topic.name, KindOf(topic), frames[topic.name]});
  }
  return topics;
}

std::string WithoutTransport(const std::string& topic) {
  constexpr std::string_view kTransport = "/compressed";
  return topic.ends_with(kTransport) ? topic.substr(0, topic.size() - kTransport.size()) : topic;
}

// The same for every form of one camera's images: /front/image_raw, /front/image_rect/compressed.
std::string CameraOf(const std::string& topic) {
  const std::string images = WithoutTransport(topic);
  const std::string space = FolderOf(images);
  return images.substr(space.size()).starts_with("image") && space.size() > 1 ? space : images;
}

// One topic for each camera. Raw images go before rectified ones, and then before compressed ones.
std::map<std::string, std::string> ChooseImages(const std::vector<RecordedTopic>& topics,
                                                std::vector<std::string>& unused) {
  const auto rank = [](const std::string& topic) {
    return std::tuple(topic.find("_rect") != std::string::npos, WithoutTransport(topic) != topic,
                      topic.find("_raw") == std::string::npos);
  };
  std::map<std::string, std::string> by_camera;
  for (const auto& [name, kind, frame] : topics) {
    if (kind != recording::Kind::kImage && kind != recording::Kind::kCompressedImage) continue;
    if (Lowercase(name).find("depth") != std::string::npos) {
      unused.push_back(name);
      continue;
    }
    const auto [chosen, is_new] = by_camera.try_emplace(CameraOf(name), name);
    if (!is_new)
      unused.push_back(rank(name) < rank(chosen->second) ? std::exchange(chosen->second, name)
                                                         : name);
  }
  return by_camera;
}

// A camera's CameraInfo is the one beside its images, unless others are beside them too.
std::string IntrinsicsTopicOf(const std::string& images, const std::vector<RecordedTopic>& topics,
                              const std::map<std::string, std::string>& cameras) {
  const std::string space = FolderOf(WithoutTransport(images));
  std::vector<std::string> beside;
  for (const RecordedTopic& topic : topics) {
    if (topic.kind == recording::Kind::kCameraInfo && FolderOf(topic.name) == space)
      beside.push_back(topic.name);
  }
  const auto sharing = std::ranges::count_if(cameras, [&](const auto& camera) {
    return FolderOf(WithoutTransport(camera.second)) == space;
  });
  return beside.size() == 1 && sharing == 1 ? beside[0] : "";
}

void AddSensor(GuessedSensor sensor, const std::string& naming_part, Layout& layout) {
  std::string stem = SensorNameIn(naming_part);
  if (stem.empty()) stem = sensor.kind;
  sensor.name = stem;
  for (int copy = 2; std::ranges::count(layout.sensors, sensor.name, &GuessedSensor::name) > 0;)
    sensor.name = fmt::format("{}_{}", stem, copy++);
  layout.sensors.push_back(std::move(sensor));
}

}  // namespace

Layout GuessRecordedLayout(const std::filesystem::path& path) {
  const std::vector<RecordedTopic> topics = ListTopics(path);
  Layout layout = {.recording = path.filename()};
  for (const recording::Kind wanted : {recording::Kind::kCloud, recording::Kind::kScan}) {
    for (const auto& [name, kind, frame] : topics) {
      if (kind != wanted) continue;
      AddSensor({.name = "",
                 .kind = kind == recording::Kind::kCloud ? kLidar : kScanner,
                 .topic = name,
                 .is_in_vehicle_frame = frame == "base_link" || frame == "base_footprint"},
                name, layout);
    }
  }
  std::vector<std::string> unused;
  const std::map<std::string, std::string> cameras = ChooseImages(topics, unused);
  for (const auto& [camera, images] : cameras) {
    AddSensor({.name = "",
               .kind = kCamera,
               .topic = images,
               .intrinsics_topic = IntrinsicsTopicOf(images, topics, cameras)},
              camera, layout);
  }
  layout.has_static_transforms = std::ranges::any_of(topics, [](const RecordedTopic& topic) {
    return topic.kind == recording::Kind::kTransforms &&
           recording::FrameName(topic.name) == "tf_static";
  });
  if (!unused.empty()) {
    layout.notes.push_back(
        fmt::format("Taken for depth images, or for another form of a camera's, and left out: {}.",
                    fmt::join(unused, ", ")));
  }
  return layout;
}

}  // namespace boresight::cli
