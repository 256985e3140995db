#include "server/convert/evaluation.h"

#include "server/convert/findings.h"

namespace boresight::server {
namespace {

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

}  // namespace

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
