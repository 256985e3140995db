#include "client/job_file/job_file.h"

#include "client/job_file/field.h"
#include "client/job_file/named_files.h"

namespace boresight::client {
namespace {

template <typename Named>
Words NamesOf(const google::protobuf::RepeatedPtrField<Named>& items) {
  Words names;
  for (const Named& item : items) names.emplace_back(item.name());
  return names;
}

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

v1::BodyBoardTarget ReadBodyBoard(const Field& field) {
  const Words sides = {"front", "left", "rear", "right"};  // In the order of v1::Side.
  v1::BodyBoardTarget board;
  const auto index =
      std::ranges::find(sides, field.Require("side").OneOf(sides, "side")) - sides.begin();
  board.set_side(static_cast<v1::Side>(v1::SIDE_FRONT + index));
  board.set_standoff_m(field.Require("standoff_m").Number());
  if (const auto size = field.Find("size_m")) {
    for (const double side_m : size->Numbers(2)) board.add_size_m(side_m);
  }
  return board;
}

v1::Target ReadTarget(const Field& field) {
  // The kind decides which keys are known, so it is read first.
  if (const auto kind = field.Find("kind")) {
    const std::string name = kind->Text();
    for (const char* later : {"board", "control_field", "laser_spots", "point_pairs"}) {
      if (name == later)
        kind->FailAsUnsupported("a target of kind '" + name + "'", "Use a box or a body_board.");
    }
  }
  field.AllowKeys({"kind", "size_m", "side", "standoff_m"});
  v1::Target target;
  target.set_name(field.key());
  if (field.Require("kind").OneOf({"box", "body_board"}, "kind") == "body_board") {
    *target.mutable_body_board() = ReadBodyBoard(field);
    return target;
  }
  field.AllowKeys({"kind", "size_m"});
  for (const double edge_m : field.Require("size_m").Numbers(3)) {
    target.mutable_box()->add_size_m(edge_m);
  }
  return target;
}

v1::Hint ReadHint(const Field& field) {
  if (const auto points = field.Find("points_px")) {
    points->FailAsUnsupported("'points_px'", "Give a box's corners_px.");
  }
  field.AllowKeys({"crop_m", "corners_px"});
  v1::Hint hint;
  hint.set_target(field.key());
  if (const auto crop = field.Find("crop_m")) {
    crop->AllowKeys({"min", "max"});
    *hint.mutable_crop_m()->mutable_min() = ToVector3(crop->Require("min").ThreeNumbers());
    *hint.mutable_crop_m()->mutable_max() = ToVector3(crop->Require("max").ThreeNumbers());
  }
  if (const auto corners = field.Find("corners_px")) {
    for (const Field& corner : corners->Items()) {
      const std::vector<double> uv = corner.Numbers(2);
      v1::Pixel& pixel = *hint.add_corners_px();
      pixel.set_u(uv[0]);
      pixel.set_v(uv[1]);
    }
  }
  return hint;
}

v1::Capture ReadCapture(const Field& field, const v1::JobSpec& spec, NamedFiles& files) {
  v1::Capture capture;
  capture.set_sensor(field.key());
  std::optional<Field> file = field;
  if (field.IsMapping()) {
    field.AllowKeys({"file", "targets"});
    file = field.Find("file");
    if (const auto hints = field.Find("targets")) {
      hints->AllowKeys(NamesOf(spec.targets()), "target");
      for (const Field& hint : hints->Entries()) *capture.add_hints() = ReadHint(hint);
    }
  }
  if (file) {
    for (v1::Input& input : files.AddFiles(*file)) *capture.add_inputs() = std::move(input);
  }
  return capture;
}

v1::Shot ReadShot(const Field& field, const v1::JobSpec& spec, NamedFiles& files) {
  field.AllowKeys(NamesOf(spec.sensors()), "sensor");
  v1::Shot shot;
  for (const Field& capture : field.Entries()) {
    *shot.add_captures() = ReadCapture(capture, spec, files);
  }
  return shot;
}

}  // namespace

JobFile ReadJobFile(const std::filesystem::path& path) {
  const Field top = Field::Load(path);
  if (const auto sequence = top.Find("sequence")) {
    sequence->FailAsUnsupported("'sequence'", "List the files under 'shots'.");
  }
  top.AllowKeys({"vehicle", "reference", "tolerance", "sensors", "targets", "body", "shots"});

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
    *spec.add_targets() = ReadTarget(target);
  }
  if (const auto body = top.Find("body")) {
    body->AllowKeys({"rear_overhang_m"});
    if (const auto overhang = body->Find("rear_overhang_m"))
      spec.mutable_body()->set_rear_overhang_m(overhang->Number());
  }
  for (const Field& shot : top.Require("shots").Items()) {
    *spec.add_shots() = ReadShot(shot, spec, files);
  }
  return {std::move(spec), files.files()};
}

}  // namespace boresight::client
