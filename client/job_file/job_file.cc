#include "client/job_file/job_file.h"

#include <algorithm>

#include "client/job_file/field.h"
#include "client/job_file/named_files.h"
#include "client/job_file/shots.h"
#include "client/job_file/targets.h"

namespace boresight::client {
namespace {

v1::Tolerance ReadTolerance(const Field& field) {
  field.AllowKeys({"translation_m", "rotation_deg"});
  v1::Tolerance tolerance;
  if (const auto value = field.Find("translation_m")) tolerance.set_translation_m(value->Number());
  if (const auto value = field.Find("rotation_deg")) tolerance.set_rotation_deg(value->Number());
  return tolerance;
}

v1::Intrinsics ReadIntrinsics(const Field& field) {
  field.AllowKeys({"model", "width", "height", "fx", "fy", "cx", "cy", "distortion"});
  v1::Intrinsics lens;
  if (const auto model = field.Find("model")) lens.set_model(model->Text());
  lens.set_width(field.Require("width").Integer());
  lens.set_height(field.Require("height").Integer());
  // A value that is left out must not pass for zero. Some models need no focal lengths.
  const bool has_focal = field.Find("fx") || field.Find("fy");
  if (has_focal) {
    lens.set_fx(field.Require("fx").Number());
    lens.set_fy(field.Require("fy").Number());
  }
  if (has_focal || field.Find("cx") || field.Find("cy")) {
    lens.set_cx(field.Require("cx").Number());
    lens.set_cy(field.Require("cy").Number());
  }
  if (const auto distortion = field.Find("distortion")) {
    for (const double coefficient : distortion->Numbers()) lens.add_distortion(coefficient);
  }
  return lens;
}

v1::Pose ReadNominal(const Field& field) {
  field.AllowKeys({"xyz_m", "rpy_deg"});
  v1::Pose pose;
  *pose.mutable_translation_m() = ToVector3(field.Require("xyz_m").ThreeNumbers());
  *pose.mutable_rotation() = QuaternionFromRpy(field.Require("rpy_deg").ThreeNumbers());
  return pose;
}

v1::Sensor ReadSensor(const Field& field, NamedFiles& files) {
  field.AllowKeys({"kind", "intrinsics", "nominal", "range_noise_m"});
  v1::Sensor sensor;
  sensor.set_name(field.key());
  const std::string kind = field.Require("kind").OneOf({"lidar", "scanner", "camera"}, "kind");
  sensor.set_kind(kind == "lidar"     ? v1::SENSOR_KIND_LIDAR
                  : kind == "scanner" ? v1::SENSOR_KIND_SCANNER
                                      : v1::SENSOR_KIND_CAMERA);
  if (const auto intrinsics = field.Find("intrinsics")) {
    if (intrinsics->IsMapping() && intrinsics->Find("file")) {
      intrinsics->AllowKeys({"file", "camera", "rectified"});
      *sensor.mutable_intrinsics_file() = files.AddFile(intrinsics->Require("file"));
      if (const auto name = intrinsics->Find("camera")) sensor.set_intrinsics_camera(name->Text());
      if (const auto flag = intrinsics->Find("rectified")) sensor.set_rectified(flag->Boolean());
    } else if (intrinsics->IsMapping()) {
      *sensor.mutable_intrinsics() = ReadIntrinsics(*intrinsics);
    } else {
      *sensor.mutable_intrinsics_file() = files.AddFile(*intrinsics);
    }
  }
  if (const auto nominal = field.Find("nominal")) {
    *sensor.mutable_nominal_rig_from_sensor() = ReadNominal(*nominal);
  }
  if (const auto noise = field.Find("range_noise_m")) sensor.set_range_noise_m(noise->Number());
  return sensor;
}

Field LoadTop(const std::filesystem::path& path) {
  Field top = Field::Load(path);
  top.AllowKeys({"vehicle", "reference", "tolerance", "sensors", "targets", "body", "shots",
                 "sequence", "station", "changed", "retired"});
  return top;
}

// `Rigged` is a job's spec or a rig.
template <typename Rigged>
void ReadRigKeys(const Field& top, bool any_reference, NamedFiles& files, Rigged& rigged) {
  if (const auto vehicle = top.Find("vehicle")) rigged.set_vehicle(vehicle->Text());
  if (const auto tolerance = top.Find("tolerance"))
    *rigged.mutable_tolerance() = ReadTolerance(*tolerance);
  if (const auto sensors = top.Find("sensors")) {
    for (const Field& sensor : sensors->Entries())
      *rigged.add_sensors() = ReadSensor(sensor, files);
  }
  if (const auto reference = top.Find("reference"))
    rigged.set_reference(any_reference ? reference->Text()
                                       : SensorName(*reference, NamesOf(rigged.sensors())));
  if (const auto body = top.Find("body")) {
    body->AllowKeys({"rear_overhang_m"});
    if (const auto overhang = body->Find("rear_overhang_m"))
      rigged.mutable_body()->set_rear_overhang_m(overhang->Number());
  }
}

}  // namespace

JobFile ReadJobFile(const std::filesystem::path& path) { return ReadJobFileAt(path, ""); }

JobFile ReadJobFileAt(const std::filesystem::path& path, const std::string& station) {
  const Field top = LoadTop(path);
  NamedFiles files(path.parent_path());
  v1::JobSpec spec;
  const auto changed = top.Find("changed");
  // The reference of a job for some of the sensors may be among those that are carried over.
  ReadRigKeys(top, /*any_reference=*/changed.has_value(), files, spec);
  const Words sensors = NamesOf(spec.sensors());
  if (changed) {
    for (const Field& name : changed->Items()) spec.add_changed(SensorName(name, sensors));
  }
  if (const auto retired = top.Find("retired")) {
    for (const Field& name : retired->Items()) spec.add_retired(name.Text());
  }
  if (const auto named = top.Find("station")) spec.set_station(named->Text());
  if (!station.empty()) spec.set_station(station);
  if (top.Find("targets")) {
    for (const Field& target : top.Require("targets").Entries())
      *spec.add_targets() = ReadTarget(target, sensors, files);
  } else if (spec.station().empty()) {
    top.Fail("'targets' is missing. Add it, or a 'station'.");
  }

  const auto shots = top.Find("shots");
  const auto sequence = top.Find("sequence");
  if (shots) AddShots(*shots, files, spec);
  if (sequence) AddSequence(*sequence, files, spec);
  if (!shots && !sequence &&
      !(spec.station().empty() &&
        std::ranges::all_of(spec.targets(), &v1::Target::has_point_pairs))) {
    top.Fail("'shots' is missing. Add it, or a 'sequence'.");
  }
  return {std::move(spec), files.files()};
}

RigFile ReadRigFile(const std::filesystem::path& path) {
  const Field top = LoadTop(path);
  top.Require("sensors");
  NamedFiles files(path.parent_path());
  v1::Rig rig;
  ReadRigKeys(top, /*any_reference=*/false, files, rig);
  return {std::move(rig), files.files()};
}

StationFile ReadStationFile(const std::filesystem::path& path) {
  const Field top = LoadTop(path);
  NamedFiles files(path.parent_path());
  v1::Station station;
  if (const auto name = top.Find("station")) station.set_name(name->Text());
  for (const Field& target : top.Require("targets").Entries())
    *station.add_targets() = ReadTarget(target, {}, files);
  return {std::move(station), files.files()};
}

}  // namespace boresight::client
