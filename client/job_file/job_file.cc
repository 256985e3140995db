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
    if (intrinsics->IsMapping()) {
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

}  // namespace

JobFile ReadJobFile(const std::filesystem::path& path) {
  const Field top = Field::Load(path);
  top.AllowKeys(
      {"vehicle", "reference", "tolerance", "sensors", "targets", "body", "shots", "sequence"});

  NamedFiles files(path.parent_path());
  v1::JobSpec spec;
  if (const auto vehicle = top.Find("vehicle")) spec.set_vehicle(vehicle->Text());
  if (const auto tolerance = top.Find("tolerance")) {
    *spec.mutable_tolerance() = ReadTolerance(*tolerance);
  }
  for (const Field& sensor : top.Require("sensors").Entries()) {
    *spec.add_sensors() = ReadSensor(sensor, files);
  }
  if (const auto reference = top.Find("reference")) {
    spec.set_reference(reference->OneOf(NamesOf(spec.sensors()), "sensor"));
  }
  for (const Field& target : top.Require("targets").Entries()) {
    *spec.add_targets() = ReadTarget(target, NamesOf(spec.sensors()), files);
  }
  if (const auto body = top.Find("body")) {
    body->AllowKeys({"rear_overhang_m"});
    if (const auto overhang = body->Find("rear_overhang_m"))
      spec.mutable_body()->set_rear_overhang_m(overhang->Number());
  }
  const auto shots = top.Find("shots");
  const auto sequence = top.Find("sequence");
  if (shots) AddShots(*shots, files, spec);
  if (sequence) AddSequence(*sequence, files, spec);
  if (!shots && !sequence && !std::ranges::all_of(spec.targets(), &v1::Target::has_point_pairs)) {
    top.Fail("'shots' is missing. Add it, or a 'sequence'.");
  }
  return {std::move(spec), files.files()};
}

}  // namespace boresight::client
