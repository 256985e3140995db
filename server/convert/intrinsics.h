#pragma once

#include "boresight/v1/calibration.pb.h"
#include "boresight/v1/geometry.pb.h"
#include "core/sensors/intrinsics.h"
#include "core/sensors/lens_report.h"

namespace boresight::server {

// A message that names no model means the default one.
Intrinsics ToIntrinsics(const v1::Intrinsics& lens);

v1::Intrinsics IntrinsicsToProto(const Intrinsics& lens);

v1::LensReport LensReportToProto(const LensReport& report);
std::vector<Vector2> ValidRegionOf(const v1::LensReport& report);

}  // namespace boresight::server
