#pragma once

#include "core/targets/kinds.h"

namespace boresight {

inline TargetModel BoxModel(const Vector3& size_m) {
  Job job;
  job.boxes = {{"box", size_m}};
  return ListTargets(job).calibration.at(0)->Model();
}

}  // namespace boresight
