#include "base/rigs.h"

namespace boresight::base {

v1::Rig KnownRig(v1::Rig registered, const v1::Calibration& active) {
  const v1::JobSpec& spec = active.provenance().spec();
  if (registered.sensors().empty()) *registered.mutable_sensors() = spec.sensors();
  if (registered.reference().empty()) registered.set_reference(spec.reference());
  if (registered.description().sensors().empty())
    *registered.mutable_description() = active.provenance().description();
  return registered;
}

}  // namespace boresight::base
