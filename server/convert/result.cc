#include "server/convert/result.h"

#include <algorithm>
#include <map>

#include "base/text.h"
#include "server/convert/mountings.h"
#include "server/convert/sequence_findings.h"
#include "server/worker/solver.h"

namespace boresight::server {
namespace {

using base::Printable;

v1::Intrinsics ToProto(const Intrinsics& lens) {
  v1::Intrinsics message;
  message.set_model(Printable(lens.model));
  message.set_width(lens.width);
  message.set_height(lens.height);
  message.set_fx(lens.fx);
  message.set_fy(lens.fy);
  message.set_cx(lens.cx);
  message.set_cy(lens.cy);
  message.mutable_distortion()->Assign(lens.distortion.begin(), lens.distortion.end());
  return message;
}

template <typename Matrix>
void AddRowMajor(const Matrix& matrix, google::protobuf::RepeatedField<double>& values) {
  for (int row = 0; row < matrix.rows(); ++row) {
    for (int column = 0; column < matrix.cols(); ++column) values.Add(matrix(row, column));
  }
}

v1::LeaveOneOut ToProto(const LeaveOneOut& errors) {
  v1::LeaveOneOut message;
  message.set_translation_m(errors.translation_m);
  message.set_rotation_deg(Degrees(errors.rotation_rad));
  for (const LeaveOneOut::Shift& shift : errors.shifts) {
    v1::PoseShift& added = *message.add_shifts();
    added.set_shot(shift.shot);
    added.set_translation_m(shift.translation_m);
    added.set_rotation_deg(Degrees(shift.rotation_rad));
  }
  return message;
}

v1::BoardTest ToProto(const BoardTest& test) {
  v1::BoardTest message;
  message.set_shot(test.shot);
  message.set_sensor(test.sensor);
  message.set_target(test.target);
  message.set_scan_lines(test.scan_lines);
  if (test.error) message.set_error(*test.error);
  message.set_suitable(test.suitable);
  message.set_attempts(test.attempts);
  return message;
}

v1::SensorCalibration ToProto(const SensorResult& sensor) {
  v1::SensorCalibration message;
  *message.mutable_reference_from_sensor() = PoseToProto(sensor.reference_from_sensor);
  AddRowMajor(sensor.covariance, *message.mutable_covariance());
  message.set_translation_95_m(sensor.translation_95_m);
  message.set_rotation_95_deg(Degrees(sensor.rotation_95_rad));
  if (sensor.intrinsics) *message.mutable_intrinsics() = ToProto(*sensor.intrinsics);
  if (sensor.projection_matrix) {
    AddRowMajor(*sensor.projection_matrix, *message.mutable_projection_matrix());
  }
  if (sensor.residual_px) message.set_residual_px(*sensor.residual_px);
  if (sensor.residual_m) message.set_residual_m(*sensor.residual_m);
  if (sensor.initial_residual_px) message.set_initial_residual_px(*sensor.initial_residual_px);
  if (sensor.initial_residual_m) message.set_initial_residual_m(*sensor.initial_residual_m);
  if (sensor.range_noise_m) message.set_range_noise_m(*sensor.range_noise_m);
  if (sensor.range_offset_m) message.set_range_offset_m(*sensor.range_offset_m);
  if (sensor.range_offset_95_m) message.set_range_offset_95_m(*sensor.range_offset_95_m);
  if (sensor.body_from_sensor)
    *message.mutable_body_from_sensor() = PoseToProto(*sensor.body_from_sensor);
  if (sensor.leave_one_out) *message.mutable_leave_one_out() = ToProto(*sensor.leave_one_out);
  message.set_intrinsics_estimated(sensor.intrinsics_estimated);
  return message;
}

v1::Body ToProto(const BodyResult& body) {
  v1::Body message;
  message.set_length_m(body.length_m);
  message.set_width_m(body.width_m);
  *message.mutable_reference_from_body() = PoseToProto(body.reference_from_body);
  message.set_length_95_m(body.length_95_m);
  message.set_width_95_m(body.width_95_m);
  message.set_translation_95_m(body.translation_95_m);
  message.set_rotation_95_deg(Degrees(body.rotation_95_rad));
  message.set_centre_x_m(body.centre_x_m);
  return message;
}

v1::Finding ToProto(const Finding& finding) {
  v1::Finding message;
  message.set_reason(finding.reason);
  message.set_message(Printable(finding.message));
  message.set_sensor(finding.sensor);
  message.set_target(finding.target);
  message.set_shot(finding.shot);
  message.set_blocking(finding.blocking);
  return message;
}

// The solver's, and then those on the spec's sequence and recordings.
google::protobuf::RepeatedPtrField<v1::Finding> AllFindings(const std::vector<Finding>& solver,
                                                            const v1::JobSpec& spec) {
  google::protobuf::RepeatedPtrField<v1::Finding> all;
  for (const Finding& finding : solver) all.Add(ToProto(finding));
  for (const Finding& finding : SequenceFindings(spec.sequence())) all.Add(ToProto(finding));
  for (const v1::RecordingUse& use : spec.recordings()) {
    for (const Finding& finding : RecordingFindings(use)) all.Add(ToProto(finding));
  }
  return all;
}

v1::EdgeError ToProto(const EdgeError& edge) {
  v1::EdgeError message;
  message.set_shot(edge.shot);
  message.set_target(edge.target);
  message.set_range_sensor(edge.range_sensor);
  message.set_camera(edge.camera);
  message.set_distance_m(edge.distance_m);
  message.set_error_px(edge.error_px);
  return message;
}

v1::ErrorBand ToProto(const ErrorBand& band) {
  v1::ErrorBand message;
  message.set_target(band.target);
  message.set_range_sensor(band.range_sensor);
  message.set_camera(band.camera);
  message.set_from_m(band.from_m);
  message.set_to_m(band.to_m);
  message.set_edges(band.edges);
  message.set_mean_px(band.mean_px);
  message.set_sigma_px(band.sigma_px);
  return message;
}

v1::Detection ToProto(const Detection& detection) {
  v1::Detection message;
  message.set_shot(detection.shot);
  message.set_sensor(detection.sensor);
  message.set_target(detection.target);
  message.set_measurements(detection.measurements);
  message.set_distance_m(detection.distance_m);
  if (detection.residual_px) message.set_residual_px(*detection.residual_px);
  if (detection.residual_m) message.set_residual_m(*detection.residual_m);
  message.set_rejected(detection.rejected);
  return message;
}

v1::Advice ToProto(const Advice& advice) {
  v1::Advice message;
  message.set_message(Printable(advice.message));
  message.set_target(advice.target);
  *message.mutable_reference_from_target() = PoseToProto(advice.reference_from_target);
  message.set_translation_95_m(advice.translation_95_m);
  message.set_rotation_95_deg(Degrees(advice.rotation_95_rad));
  return message;
}

v1::ArtifactKind ToProto(Artifact::Kind kind) {
  using enum Artifact::Kind;
  static const std::map<Artifact::Kind, v1::ArtifactKind> kinds = {
      {kOverlay, v1::ARTIFACT_KIND_OVERLAY},
      {kCloseUp, v1::ARTIFACT_KIND_CLOSE_UP},
      {kFusedCloud, v1::ARTIFACT_KIND_FUSED_CLOUD},
      {kBeams, v1::ARTIFACT_KIND_BEAMS},
      {kPlan, v1::ARTIFACT_KIND_PLAN},
      {kImageDetection, v1::ARTIFACT_KIND_IMAGE_DETECTION},
      {kCloudView, v1::ARTIFACT_KIND_CLOUD_VIEW},
      {kResiduals, v1::ARTIFACT_KIND_RESIDUALS},
      {kPhotograph, v1::ARTIFACT_KIND_PHOTOGRAPH}};
  return kinds.at(kind);
}

v1::CloudView ToProto(const CloudWindow& window) {
  v1::CloudView message;
  *message.mutable_origin_m() = VectorToProto(window.origin_m);
  *message.mutable_right_m() = VectorToProto(window.right_m);
  *message.mutable_down_m() = VectorToProto(window.down_m);
  *message.mutable_bounds_m()->mutable_min() = VectorToProto(window.bounds_m.min());
  *message.mutable_bounds_m()->mutable_max() = VectorToProto(window.bounds_m.max());
  return message;
}

v1::Artifact ToProto(const Artifact& artifact) {
  v1::Artifact message;
  message.set_name(artifact.name);
  message.set_media_type(artifact.media_type);
  message.set_caption(Printable(artifact.caption));
  message.set_sensor(artifact.sensor);
  message.set_shot(artifact.shot);
  message.set_kind(ToProto(artifact.kind));
  if (artifact.window) *message.mutable_cloud_view() = ToProto(*artifact.window);
  return message;
}

v1::Verdict ToProto(Verdict verdict) {
  switch (verdict) {
    case Verdict::kPass:
      return v1::VERDICT_PASS;
    case Verdict::kReview:
      return v1::VERDICT_REVIEW;
    case Verdict::kFail:
      break;
  }
  return v1::VERDICT_FAIL;
}

v1::Stage ToProto(Stage stage) {
  switch (stage) {
    case Stage::kDecode:
      return v1::STAGE_DECODE;
    case Stage::kFindTargets:
      return v1::STAGE_FIND_TARGETS;
    case Stage::kAssociate:
      return v1::STAGE_ASSOCIATE;
    case Stage::kAdjust:
      return v1::STAGE_ADJUST;
    case Stage::kAssess:
      return v1::STAGE_ASSESS;
    case Stage::kRender:
      return v1::STAGE_RENDER;
  }
  return v1::STAGE_UNSPECIFIED;
}

v1::Provenance ProvenanceOf(const v1::JobSpec& spec) {
  v1::Provenance provenance;
  provenance.set_program_version(BORESIGHT_VERSION);
  *provenance.mutable_spec() = spec;
  *provenance.mutable_spec()->mutable_tolerance() = WithDefaults(spec.tolerance());
  return provenance;
}

}  // namespace

v1::JobEvent ToProto(const Progress& progress) {
  v1::JobEvent event;
  event.set_stage(ToProto(progress.stage));
  event.set_fraction(std::isnan(progress.fraction) ? 0 : std::clamp(progress.fraction, 0.0, 1.0));
  event.set_message(Printable(progress.message));
  return event;
}

v1::Inspection ToProto(const Inspection& inspection) {
  v1::Inspection message;
  message.set_format(Printable(inspection.format));
  if (inspection.cloud) {
    v1::CloudSummary& cloud = *message.mutable_cloud();
    cloud.set_points(inspection.cloud->points);
    cloud.set_dropped_points(inspection.cloud->dropped_points);
    *cloud.mutable_centroid_m() = VectorToProto(Vector3(inspection.cloud->centroid_m.data()));
    *cloud.mutable_bounds_m()->mutable_min() =
        VectorToProto(Vector3(inspection.cloud->min_m.data()));
    *cloud.mutable_bounds_m()->mutable_max() =
        VectorToProto(Vector3(inspection.cloud->max_m.data()));
    cloud.set_rings(inspection.cloud->rings);
  }
  if (inspection.image) {
    message.mutable_image()->set_width(inspection.image->width);
    message.mutable_image()->set_height(inspection.image->height);
  }
  for (const Intrinsics& camera : inspection.cameras) *message.add_cameras() = ToProto(camera);
  for (const std::string& name : inspection.camera_names) message.add_camera_names(Printable(name));
  if (inspection.table) {
    message.mutable_table()->set_rows(inspection.table->rows);
    message.mutable_table()->set_columns(inspection.table->columns);
  }
  for (const std::string& note : inspection.notes) message.add_notes(Printable(note));
  return message;
}

internal::v1::Solution ToProto(Result result, const v1::JobSpec& spec) {
  internal::v1::Solution solution;
  v1::Calibration& calibration = *solution.mutable_calibration();
  calibration.set_verdict(ToProto(result.verdict));
  calibration.set_reference(result.reference);
  for (const SensorResult& sensor : result.sensors) {
    (*calibration.mutable_sensors())[sensor.name] = ToProto(sensor);
  }
  if (result.body) *calibration.mutable_body() = ToProto(*result.body);
  for (const BoardTest& test : result.board_tests) *calibration.add_board_tests() = ToProto(test);
  for (const Detection& found : result.detections) *calibration.add_detections() = ToProto(found);
  for (const Advice& advice : result.advice) *calibration.add_advice() = ToProto(advice);
  *calibration.mutable_findings() = AllFindings(result.findings, spec);
  for (Artifact& artifact : result.artifacts) {
    *calibration.add_artifacts() = ToProto(artifact);
    solution.add_artifact_data(std::move(artifact.bytes));
  }
  *calibration.mutable_provenance() = ProvenanceOf(spec);
  return solution;
}

v1::Evaluation ToProto(const Evaluation& evaluation, const internal::v1::EvaluateTask& task) {
  v1::Evaluation message;
  message.set_vehicle(task.calibration().vehicle());
  message.set_version(task.calibration().version());
  for (const ErrorBand& band : evaluation.bands) *message.add_bands() = ToProto(band);
  for (const EdgeError& edge : evaluation.edges) *message.add_edges() = ToProto(edge);
  *message.mutable_findings() = AllFindings(evaluation.findings, task.spec());
  *message.mutable_spec() = task.spec();
  return message;
}

}  // namespace boresight::server
