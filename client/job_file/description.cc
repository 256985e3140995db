#include "client/job_file/description.h"

#include "client/job_file/recorded_inputs.h"
#include "client/recording/mounts.h"

namespace boresight::client {

void DescribeSensors(const recording::Frames& frames, const std::vector<PlacedSensor>& sensors,
                     v1::Description& description) {
  std::vector<std::string> names;
  for (const PlacedSensor& sensor : sensors) names.push_back(sensor.frame);
  const std::vector<std::string> mounts = recording::MountsOf(frames, names);
  for (size_t i = 0; i < sensors.size(); ++i) {
    const PlacedSensor& sensor = sensors[i];
    const auto from_sensor = [&](const std::string& frame) {
      return ToPose(frames.AFromB(frame, sensor.frame) * sensor.frame_from_sensor);
    };
    v1::SensorFrame& described = (*description.mutable_sensors())[sensor.name];
    described.set_frame(sensor.frame);
    *described.mutable_base_from_sensor() = from_sensor(description.base());
    if (sensor.frame_from_sensor != recording::Transform())
      *described.mutable_frame_from_sensor() = ToPose(sensor.frame_from_sensor);
    if (mounts[i] == sensor.frame) continue;
    described.set_mount(mounts[i]);
    *described.mutable_mount_from_sensor() = from_sensor(mounts[i]);
  }
}

recording::Transform ToTransform(const v1::Pose& pose) {
  const v1::Vector3& t = pose.translation_m();
  const v1::Quaternion& q = pose.rotation();
  recording::Transform transform = {{t.x(), t.y(), t.z()}};
  if (pose.has_rotation()) transform.rotation = {q.x(), q.y(), q.z(), q.w()};
  return transform;
}

}  // namespace boresight::client
