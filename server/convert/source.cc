#include "server/convert/source.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/descriptor.h"
#include "base/digest.h"
#include "base/error.h"
#include "base/text.h"
#include "core/sensors/input_error.h"
#include "server/store/blob_path.h"

namespace boresight::server {
namespace {

template <typename Message>
Message Parse(const std::string& bytes, const std::string& name) {
  Message message;
  // Another message's bytes often parse, but leave fields that this one does not have.
  if (!message.ParseFromString(bytes) ||
      !Message::GetReflection()->GetUnknownFields(message).empty()) {
    throw InputError(fmt::format("{}: not a serialized {}. Check the input's type.", name,
                                 message.GetTypeName()));
  }
  return message;
}

PackedCloud ToCloud(v1::PointCloud message, const std::string& name) {
  PackedCloud cloud;
  cloud.width = message.width();
  cloud.height = std::max(message.height(), 1U);
  for (const v1::PointField& field : message.fields()) {
    if (field.datatype() == v1::SCALAR_TYPE_UNSPECIFIED ||
        !v1::ScalarType_IsValid(field.datatype())) {
      throw InputError(fmt::format("{}: field {} has no known datatype. Give it a ScalarType.",
                                   name, base::Quoted(field.name())));
    }
    cloud.fields.push_back(
        {field.name(), field.offset(), static_cast<ScalarType>(field.datatype())});
  }
  cloud.big_endian = message.is_bigendian();
  cloud.point_step = message.point_step();
  cloud.row_step = message.row_step();
  cloud.data = std::move(*message.mutable_data());
  return cloud;
}

PackedScan ToScan(const v1::LaserScan& message) {
  return {.angle_min_rad = message.angle_min_rad(),
          .angle_increment_rad = message.angle_increment_rad(),
          .range_min_m = message.range_min_m(),
          .range_max_m = message.range_max_m(),
          .ranges_m = {message.ranges_m().begin(), message.ranges_m().end()}};
}

PackedImage ToImage(v1::Image message) {
  return {.width = message.width(),
          .height = message.height(),
          .encoding = message.encoding(),
          .big_endian = message.is_bigendian(),
          .step = message.step(),
          .data = std::move(*message.mutable_data())};
}

// The fault is the disk's, so it must not reach the user as one of their file.
std::string ReadVerified(const std::filesystem::path& path, const std::string& sha256,
                         const std::string& name) {
  if (std::filesystem::exists(path)) {
    std::string bytes = base::ReadFile(path);
    if (base::Sha256Of(bytes) == sha256) return bytes;
  }
  throw base::Error(
      v1::ERROR_REASON_BLOB_MISSING,
      fmt::format("The server's copy of {} is damaged or gone, through no fault of the "
                  "file. Send it again: repeat the job, or the registration that it "
                  "came with. An operator should check the server's disk.",
                  name));
}

Payload ToPayload(std::string bytes, v1::InputType type, const std::string& name) {
  switch (type) {
    case v1::INPUT_TYPE_POINT_CLOUD:
      return ToCloud(Parse<v1::PointCloud>(bytes, name), name);
    case v1::INPUT_TYPE_LASER_SCAN:
      return ToScan(Parse<v1::LaserScan>(bytes, name));
    case v1::INPUT_TYPE_IMAGE:
      return ToImage(Parse<v1::Image>(bytes, name));
    default:
      return FileBytes{std::move(bytes)};
  }
}

}  // namespace

Source ToSource(const v1::Input& input, const std::filesystem::path& blobs_dir) {
  const std::string name = input.name().empty() ? input.sha256() : base::Printable(input.name());
  return {name, [name, type = input.type(), sha256 = input.sha256(),
                 path = BlobPath(blobs_dir, input.sha256())] {
            return ToPayload(ReadVerified(path, sha256, name), type, name);
          }};
}

}  // namespace boresight::server
