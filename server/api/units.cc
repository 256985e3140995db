#include "server/api/units.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "server/api/checks.h"
#include "server/store/fitted.h"

namespace boresight::server {
namespace {

// The rig's intrinsics are those of the unit that was there before.
void TakeNewUnitsLens(const Store& store, const std::string& vehicle, bool replaces_known_unit,
                      v1::Sensor& camera) {
  if (const auto lens = store.registry.FindLens(camera.serial())) return SetLens(*lens, camera);
  if (!replaces_known_unit) return;
  if (const auto shared = store.registry.FindSharedSensor(vehicle, camera.name()))
    return SetLens(*shared, camera);
  if (!HasStatedLens(camera)) return;
  RefuseInput(fmt::format(
      "units: {} is now unit {}, whose intrinsics are not known. Register them with `boresight "
      "register-unit`, or list the job's sensors with them.",
      base::Quoted(camera.name()), base::Quoted(camera.serial())));
}

}  // namespace

void FitUnits(const Store& store, const v1::Rig& rig, bool lists_sensors, v1::JobSpec& spec) {
  for (const auto& [name, serial] : spec.units()) {
    CheckName(serial, "serial number");
    if (!HasNamed(spec.sensors(), name))
      RefuseInput(
          fmt::format("units: the job has no captures of a sensor {}. Add them, or correct "
                      "the name.",
                      base::Quoted(name)));
  }
  const v1::Calibration active =
      store.calibrations.FindActive(spec.vehicle()).value_or(v1::Calibration());
  for (v1::Sensor& sensor : *spec.mutable_sensors()) {
    const std::string& name = sensor.name();
    const auto own = std::ranges::find(rig.sensors(), name, &v1::Sensor::name);
    const std::string fitted = own == rig.sensors().end() ? "" : own->serial();
    const bool declared = std::ranges::count(spec.changed(), name) > 0;
    if (spec.units().contains(name)) sensor.set_serial(spec.units().at(name));
    // A changed camera that comes with intrinsics may be a unit whose number nobody gave.
    if (sensor.serial().empty() && !(declared && HasStatedLens(sensor))) sensor.set_serial(fitted);
    if (sensor.serial().empty()) continue;

    if (sensor.kind() == v1::SENSOR_KIND_CAMERA &&
        (lists_sensors ? sensor.lens_case() == v1::Sensor::LENS_NOT_SET
                       : sensor.serial() != fitted))
      TakeNewUnitsLens(store, spec.vehicle(), !lists_sensors && (!fitted.empty() || declared),
                       sensor);

    const auto before = active.sensors().find(name);
    const std::string calibrated = before == active.sensors().end() ? "" : before->second.serial();
    const auto differs = [&](const std::string& other) {
      return !other.empty() && other != sensor.serial();
    };
    if (!declared && (differs(calibrated) || differs(fitted))) spec.add_changed(name);
  }
}

}  // namespace boresight::server
