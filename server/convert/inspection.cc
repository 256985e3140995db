#include "server/convert/inspection.h"

#include "base/text.h"
#include "server/convert/geometry.h"
#include "server/convert/intrinsics.h"

namespace boresight::server {

v1::Inspection ToProto(const Inspection& inspection) {
  v1::Inspection message;
  message.set_format(base::Printable(inspection.format));
  if (inspection.cloud) {
    v1::CloudSummary& cloud = *message.mutable_cloud();
    cloud.set_points(inspection.cloud->points);
    cloud.set_dropped_points(inspection.cloud->dropped_points);
    *cloud.mutable_centroid_m() = VectorToProto(Vector3(inspection.cloud->centroid_m.data()));
    *cloud.mutable_bounds_m()->mutable_min() =
        VectorToProto(Vector3(inspection.cloud->min_m.data()));
    *cloud.mutable_bounds_m()->mutable_max() =
        VectorToProto(Vector3(inspection.cloud->max_m.data()));
    cloud.set_rings(inspection.cloud->rings);
  }
  if (inspection.image) {
    message.mutable_image()->set_width(inspection.image->width);
    message.mutable_image()->set_height(inspection.image->height);
  }
  for (const Intrinsics& camera : inspection.cameras)
    *message.add_cameras() = IntrinsicsToProto(camera);
  for (const std::string& name : inspection.camera_names)
    message.add_camera_names(base::Printable(name));
  if (inspection.table) {
    message.mutable_table()->set_rows(inspection.table->rows);
    message.mutable_table()->set_columns(inspection.table->columns);
  }
  for (const std::string& note : inspection.notes) message.add_notes(base::Printable(note));
  return message;
}

}  // namespace boresight::server
