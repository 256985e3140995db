#include "server/convert/evaluation.h"

#include <algorithm>
#include <utility>

#include "base/digest.h"
#include "server/convert/findings.h"
#include "server/convert/result.h"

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

// The comparisons come first, and then the overlays, as far as there is room.
std::vector<Artifact> PicturesThatFit(const std::vector<Artifact>& artifacts) {
  size_t room_bytes = 3'000'000;  // By default, a gRPC client takes messages of 4 MiB.
  std::vector<Artifact> kept;
  for (const auto kind : {Artifact::Kind::kComparison, Artifact::Kind::kOverlay}) {
    for (const Artifact& artifact : artifacts) {
      if (artifact.kind != kind || artifact.bytes.size() > room_bytes) continue;
      room_bytes -= artifact.bytes.size();
      kept.push_back(artifact);
    }
  }
  return kept;
}

// As the result of a check with no targets, which has yet to be judged.
void AddFit(Result fit, const internal::v1::EvaluateTask& task, v1::Evaluation& message) {
  fit.artifacts = PicturesThatFit(fit.artifacts);
  v1::JobSpec spec = task.spec();
  spec.clear_targets();
  spec.set_check_only(true);
  internal::v1::Solution solution = server::ToProto(std::move(fit), spec);
  v1::Calibration& result = *message.mutable_fit() = solution.calibration();
  result.set_vehicle(message.vehicle());
  result.mutable_provenance()->set_previous_version(message.version());
  for (int i = 0; i < result.artifacts_size(); ++i) {
    v1::Artifact& artifact = *result.mutable_artifacts(i);
    std::string& bytes = *solution.mutable_artifact_data(i);
    artifact.set_size_bytes(std::ssize(bytes));
    artifact.set_sha256(base::Sha256Of(bytes));
    (*message.mutable_pictures())[artifact.name()] = std::move(bytes);
  }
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
  // A fit that was tried names its reference, even if it failed.
  if (!evaluation.fit.reference.empty()) AddFit(evaluation.fit, task, message);
  return message;
}

}  // namespace boresight::server
