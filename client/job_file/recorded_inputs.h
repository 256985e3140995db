#pragma once

#include <memory>
#include <string>

#include "boresight/v1/geometry.pb.h"
#include "client/local_file.h"
#include "client/recording/camera_info.h"
#include "client/recording/recording.h"

// From what a recording holds to the messages of the API.
namespace boresight::client {

// A cloud, a scan or an image, as something to upload. It is read from the recording again when it
// is sent, so that no copy of it has to be kept. Throws recording::ReadError.
LocalFile DescribeMessage(const std::shared_ptr<const recording::Recording>& recording,
                          const recording::Topic& topic, const recording::Place& place,
                          const std::string& name);

v1::Intrinsics ToIntrinsics(const recording::Lens& lens);
v1::Pose ToPose(const recording::Transform& transform);

}  // namespace boresight::client
