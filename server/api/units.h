#pragma once

#include "server/store/store.h"

namespace boresight::server {

// Gives each of a spec's sensors its serial number, and a camera its unit's intrinsics unless the
// job states others. A sensor that is another unit than in the active version becomes `changed`.
// `rig` is the vehicle's, and may be empty. `lists_sensors` says that the sensors are the job's
// own and not that rig's. Throws base::Error.
void FitUnits(const Store& store, const v1::Rig& rig, bool lists_sensors, v1::JobSpec& spec);

}  // namespace boresight::server
