#include "server/convert/tolerance.h"

namespace boresight::server {

Tolerance ToTolerance(const v1::Tolerance& message) {
  Tolerance tolerance;
  if (message.has_translation_m()) tolerance.translation_m = message.translation_m();
  if (message.has_rotation_deg()) tolerance.rotation_rad = Radians(message.rotation_deg());
  return tolerance;
}

v1::Tolerance WithDefaults(v1::Tolerance tolerance) {
  const Tolerance defaults;
  if (!tolerance.has_translation_m()) tolerance.set_translation_m(defaults.translation_m);
  if (!tolerance.has_rotation_deg()) tolerance.set_rotation_deg(Degrees(defaults.rotation_rad));
  return tolerance;
}

v1::Tolerance ToleranceOf(const v1::Sensor& sensor, const v1::Tolerance& shared) {
  v1::Tolerance tolerance = WithDefaults(shared);
  tolerance.MergeFrom(sensor.tolerance());
  return tolerance;
}

const v1::Tolerance& ToleranceOf(const std::string& sensor, const v1::Calibration& result) {
  const v1::SensorCalibration& part = result.sensors().at(sensor);
  return part.has_tolerance() ? part.tolerance() : result.provenance().spec().tolerance();
}

}  // namespace boresight::server
