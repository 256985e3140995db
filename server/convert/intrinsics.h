#pragma once

#include "boresight/v1/geometry.pb.h"
#include "core/sensors/intrinsics.h"

namespace boresight::server {

// A message that names no model means the default one.
Intrinsics ToIntrinsics(const v1::Intrinsics& lens);

v1::Intrinsics IntrinsicsToProto(const Intrinsics& lens);

}  // namespace boresight::server
