#pragma once

#include "boresight/v1/calibration.pb.h"
#include "core/result.h"

namespace boresight::server {

// Describes the artifact. Its bytes travel apart, and the server adds their hash.
v1::Artifact ToProto(const Artifact& artifact);

}  // namespace boresight::server
