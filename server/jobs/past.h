#pragma once

#include "server/history/relate.h"
#include "server/store/store.h"

namespace boresight::server {

// From the audit trail and the jobs. The result must have its job's id and its provenance.
Past ReadPast(Store& store, const v1::Calibration& active, const v1::Calibration& result);

}  // namespace boresight::server
