#include "server/api/units.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.h"
#include "server/api/checks.h"
#include "server/store/fitted.h"

namespace boresight::server {
namespace {

// The rig's intrinsics are those of the unit that was there before. A model's will do for a new
// unit only if they did for that one.
void TakeNewUnitsLens(const Store& store, const std::string& vehicle, bool replaces_known_unit,
                      v1::Sensor& camera) {
  if (const auto lens = store.registry.FindLens(camera.serial())) return SetLens(*lens, camera);
  if (!replaces_known_unit || !HasStatedLens(camera)) return;
  if (const auto shared = store.registry.FindSharedSensor(vehicle, camera.name());
      shared && (!HasStatedLens(*shared) || IsSameLens(*shared, camera)))
    return SetLens(*shared, camera);
  RefuseInput(fmt::format(
      "units: {} is now unit {}, whose intrinsics are not known. Register them with `boresight "
      "register-unit`, or list the job's sensors with them.",
      base::Quoted(camera.name()), base::Quoted(camera.serial())));
}

// A job file that lists its sensors is easily left with the intrinsics of the unit that has gone.
// That is `last_unit`, or else the one of the active version, if it is refuted for this camera.
void RefuseLastUnitsLens(const Store& store, const v1::Calibration& active,
                         const std::string& vehicle, const std::string& last_unit,
                         const v1::Sensor& camera) {
  const auto has_that_lens = [&](const std::optional<v1::Sensor>& other) {
    return other && IsSameLens(*other, camera);
  };
  const std::optional<v1::Sensor> known = store.registry.FindLens(camera.serial());
  if (known ? has_that_lens(known)
            : has_that_lens(store.registry.FindSharedSensor(vehicle, camera.name())))
    return;
  const auto& listed = active.provenance().spec().sensors();
  const auto before = std::ranges::find(listed, camera.name(), &v1::Sensor::name);
  const bool replaced =
      !last_unit.empty() ||
      (known && std::ranges::count(store.calibrations.ActiveStanding(vehicle).refuted_sensors(),
                                   camera.name()) > 0);
  if (!replaced || !(has_that_lens(store.registry.FindLens(last_unit)) ||
                     (before != listed.end() && has_that_lens(*before))))
    return;
  RefuseInput(fmt::format(
      "sensors: {} is now unit {}, but has the intrinsics that it had before. Give the unit's own. "
      "If they are the same, say so with `boresight register-unit`.",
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

    const auto before = active.sensors().find(name);
    const std::string calibrated = before == active.sensors().end() ? "" : before->second.serial();
    std::string last_unit;
    for (const std::string& serial : {fitted, calibrated}) {
      if (!serial.empty() && serial != sensor.serial()) last_unit = serial;
    }
    if (!declared && !last_unit.empty()) spec.add_changed(name);

    if (sensor.kind() != v1::SENSOR_KIND_CAMERA) continue;
    if (lists_sensors && HasStatedLens(sensor)) {
      RefuseLastUnitsLens(store, active, spec.vehicle(), last_unit, sensor);
    } else if (lists_sensors ? sensor.lens_case() == v1::Sensor::LENS_NOT_SET
                             : sensor.serial() != fitted) {
      TakeNewUnitsLens(store, spec.vehicle(), !lists_sensors && (!fitted.empty() || declared),
                       sensor);
    }
  }
}

}  // namespace boresight::server
