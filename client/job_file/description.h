#pragma once

#include <string>
#include <vector>

#include "boresight/v1/description.pb.h"
#include "client/recording/frames.h"

namespace boresight::client {

// A sensor in a tree of frames.
struct PlacedSensor {
  std::string name;
  std::string frame;
  recording::Transform frame_from_sensor = {};
};

// Adds the sensors to a description whose base is set. Throws recording::ReadError.
void DescribeSensors(const recording::Frames& frames, const std::vector<PlacedSensor>& sensors,
                     v1::Description& description);

// The identity for a pose that is absent.
recording::Transform ToTransform(const v1::Pose& pose);

}  // namespace boresight::client
