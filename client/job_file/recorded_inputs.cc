#include "client/job_file/recorded_inputs.h"

#include <cmath>

#include "base/digest.h"
#include "base/error.h"
#include "base/text.h"
#include "client/rotation.h"

namespace boresight::client {
namespace {

using recording::Kind;

std::string Serialize(const recording::Cloud& cloud) {
  v1::PointCloud message;
  message.set_width(cloud.width);
  message.set_height(cloud.height);
  for (const recording::Cloud::Field& field : cloud.fields) {
    if (field.datatype == 0 || !v1::ScalarType_IsValid(field.datatype)) continue;  // Padding.
    v1::PointField& added = *message.add_fields();
    added.set_name(base::Printable(field.name));
    added.set_offset(field.offset);
    added.set_datatype(static_cast<v1::ScalarType>(field.datatype));
  }
  message.set_is_bigendian(cloud.big_endian);
  message.set_point_step(cloud.point_step);
  message.set_row_step(cloud.row_step);
  message.mutable_data()->assign(cloud.data);
  return message.SerializeAsString();
}

std::string Serialize(const recording::Scan& scan) {
  v1::LaserScan message;
  message.set_angle_min_rad(scan.angle_min_rad);
  message.set_angle_increment_rad(scan.angle_increment_rad);
  if (std::isfinite(scan.range_min_m)) message.set_range_min_m(scan.range_min_m);
  if (std::isfinite(scan.range_max_m)) message.set_range_max_m(scan.range_max_m);
  message.mutable_ranges_m()->Add(scan.ranges_m.begin(), scan.ranges_m.end());
  return message.SerializeAsString();
}

std::string Serialize(const recording::Image& image) {
  v1::Image message;
  message.set_width(image.width);
  message.set_height(image.height);
  message.set_encoding(base::Printable(image.encoding));
  message.set_is_bigendian(image.big_endian);
  message.set_step(image.step);
  message.mutable_data()->assign(image.data);
  return message.SerializeAsString();
}

// The API's LaserScan has no room for intensities or times, so a scan with either goes as points.
// One without angles stays a scan, for the server to refuse.
std::pair<v1::InputType, std::string> ToBlob(const recording::Scan& scan) {
  const bool has_angles =
      std::isfinite(scan.angle_min_rad) && std::isnormal(scan.angle_increment_rad);
  if (!has_angles || (scan.intensities.empty() && scan.time_increment_s == 0))
    return {v1::INPUT_TYPE_LASER_SCAN, Serialize(scan)};
  return {v1::INPUT_TYPE_POINT_CLOUD, Serialize(recording::AsCloud(scan))};
}

std::pair<v1::InputType, std::string> ToBlob(const recording::Topic& topic,
                                             std::string_view bytes) {
  switch (recording::KindOf(topic)) {
    case Kind::kCloud:
      return {v1::INPUT_TYPE_POINT_CLOUD, Serialize(recording::ReadAnyCloud(topic, bytes))};
    case Kind::kScan:
      return ToBlob(recording::ReadScan(bytes, topic.encoding));
    case Kind::kImage:
      return {v1::INPUT_TYPE_IMAGE, Serialize(recording::ReadImage(bytes, topic.encoding))};
    default:
      return {v1::INPUT_TYPE_FILE,
              std::string(recording::ReadCompressedImage(bytes, topic.encoding))};
  }
}

}  // namespace

LocalFile DescribeMessage(const std::shared_ptr<const recording::Recording>& recording,
                          const recording::Topic& topic, const recording::Place& place,
                          const std::string& name) {
  const auto [type, bytes] = ToBlob(topic, recording->Fetch(place));
  LocalFile file;
  file.size_bytes = std::ssize(bytes);
  file.input.set_sha256(base::Sha256Of(bytes));
  file.input.set_type(type);
  file.input.set_name(base::Printable(name));
  file.load = [recording, topic, place] {
    try {
      return ToBlob(topic, recording->Fetch(place)).second;
    } catch (const recording::ReadError& error) {
      throw base::Error(v1::ERROR_REASON_INVALID_INPUT, error.what());
    }
  };
  return file;
}

v1::Intrinsics ToIntrinsics(const recording::Lens& lens) {
  v1::Intrinsics intrinsics;
  intrinsics.set_model(lens.model);
  intrinsics.set_width(lens.width);
  intrinsics.set_height(lens.height);
  intrinsics.set_fx(lens.fx);
  intrinsics.set_fy(lens.fy);
  intrinsics.set_cx(lens.cx);
  intrinsics.set_cy(lens.cy);
  intrinsics.mutable_distortion()->Add(lens.distortion.begin(), lens.distortion.end());
  return intrinsics;
}

v1::Pose ToPose(const recording::Transform& transform) {
  v1::Pose pose;
  *pose.mutable_translation_m() = ToVector3(transform.translation_m);
  v1::Quaternion& rotation = *pose.mutable_rotation();
  rotation.set_x(transform.rotation[0]);
  rotation.set_y(transform.rotation[1]);
  rotation.set_z(transform.rotation[2]);
  rotation.set_w(transform.rotation[3]);
  return pose;
}

}  // namespace boresight::client
