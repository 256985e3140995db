#pragma once

#include "boresight/v1/calibration.pb.h"

namespace boresight::server {

// Cameras alone take their scale from the targets' stated size. If one factor on all their
// distances explains how they differ from the active version, this holds the result back: a
// misstated size is far likelier than such a move.
void SuspectCommonScale(const v1::Calibration& active, v1::Calibration& result);

}  // namespace boresight::server
