#include "server/worker/solver.h"

#include <utility>

#include "base/error.h"
#include "base/messages.h"
#include "base/text.h"
#include "core/sensors/input_error.h"
#include "core/targets/validation.h"
#include "server/convert/job.h"
#include "server/convert/result.h"

namespace boresight::server {
namespace {

using internal::v1::Reply;

Reply ErrorReply(v1::ErrorReason reason, const std::string& message) {
  Reply reply;
  reply.mutable_error()->set_reason(reason);
  reply.mutable_error()->set_message(base::Printable(message));
  return reply;
}

void CheckPurpose(const v1::JobSpec& spec, bool evaluating) {
  for (const v1::Target& target : spec.targets()) {
    if (evaluating == IsForEvaluation(target)) continue;
    throw base::Error(
        v1::ERROR_REASON_INVALID_INPUT,
        "Target " + base::Quoted(target.name()) +
            (evaluating
                 ? " cannot evaluate a calibration. Use a slit_box or wall_corners."
                 : " only evaluates a calibration. Use `boresight evaluate`, or remove it."));
  }
}

// A check takes the intrinsics that the vehicle drives on, since they are part of what it checks.
Job JobOf(const v1::JobSpec& spec, const v1::Calibration& previous,
          const std::filesystem::path& blobs_dir) {
  return spec.check_only() ? ToEvaluationJob(spec, previous, blobs_dir)
                           : ToJob(spec, previous, blobs_dir);
}

void RefuseBadInput(const std::function<void()>& check) {
  try {
    check();
  } catch (const InputError& error) {
    throw base::Error(v1::ERROR_REASON_INVALID_INPUT, error.what());
  }
}

Reply Answer(const internal::v1::Task& task, const std::filesystem::path& blobs_dir,
             const std::function<void(const v1::JobEvent&)>& report, const ArtifactSink& sink) {
  try {
    Reply reply;
    if (task.has_inspect()) {
      *reply.mutable_inspection() = ToProto(Inspect(ToSource(task.inspect(), blobs_dir)));
    } else if (task.has_evaluate()) {
      const Job job =
          ToEvaluationJob(task.evaluate().spec(), task.evaluate().calibration(), blobs_dir);
      *reply.mutable_evaluation() = ToProto(EvaluateCalibration(job), task.evaluate());
    } else {
      const v1::JobSpec& spec = task.calibrate().spec();
      const Job job = JobOf(spec, task.calibrate().previous(), blobs_dir);
      *reply.mutable_solution() =
          ToProto(Calibrate(
                      job, [&](const Progress& progress) { report(ToProto(progress)); },
                      Detail::kAll, sink),
                  spec);
    }
    if (const auto fault = base::FindMalformedField(reply)) throw std::runtime_error(*fault);
    return reply;
  } catch (const InputError& error) {
    return ErrorReply(v1::ERROR_REASON_INVALID_INPUT, error.what());
  } catch (const std::bad_alloc&) {
    return ErrorReply(v1::ERROR_REASON_LIMIT_EXCEEDED,
                      "The worker ran out of memory. Send fewer or smaller captures, or raise the "
                      "server's --worker-memory-mb.");
  } catch (const std::exception& fault) {
    return ErrorReply(v1::ERROR_REASON_INTERNAL,
                      std::string("The worker failed, through no fault of the input that it could "
                                  "name. Please report this: ") +
                          fault.what());
  }
}

}  // namespace

v1::Tolerance WithDefaults(v1::Tolerance tolerance) {
  const Tolerance defaults;
  if (!tolerance.has_translation_m()) tolerance.set_translation_m(defaults.translation_m);
  if (!tolerance.has_rotation_deg()) tolerance.set_rotation_deg(Degrees(defaults.rotation_rad));
  return tolerance;
}

bool IsForEvaluation(const v1::Target& target) {
  return target.has_slit_box() || target.has_wall_corners();
}

void CheckEvaluable(const v1::JobSpec& spec) { CheckPurpose(spec, /*evaluating=*/true); }

void CheckSolvable(const v1::JobSpec& spec) { CheckSolvable(spec, /*previous=*/{}); }

void CheckSolvable(const v1::JobSpec& spec, const v1::Calibration& previous) {
  CheckPurpose(spec, /*evaluating=*/false);
  RefuseBadInput([&] { ValidateJob(JobOf(spec, previous, /*blobs_dir=*/{})); });
}

void CheckRig(const v1::Rig& rig) {
  v1::JobSpec spec;
  *spec.mutable_sensors() = rig.sensors();
  *spec.mutable_tolerance() = rig.tolerance();
  spec.set_reference(rig.reference());
  RefuseBadInput([&] { ValidateSensors(ToJob(spec, /*previous=*/{}, /*blobs_dir=*/{})); });
}

void CheckStation(const v1::Station& station) {
  v1::JobSpec spec;
  *spec.mutable_targets() = station.targets();
  spec.add_sensors()->set_kind(v1::SENSOR_KIND_LIDAR);  // Which can see every kind.
  for (const v1::Target& target : station.targets()) {
    if (!target.has_point_pairs()) continue;
    throw base::Error(v1::ERROR_REASON_INVALID_INPUT,
                      "Target " + base::Quoted(target.name()) +
                          " is point pairs, which belong to one vehicle. Put them in its job.");
  }
  RefuseBadInput([&] { ValidateTargets(ToJob(spec, /*previous=*/{}, /*blobs_dir=*/{})); });
}

Reply Perform(const internal::v1::Task& task, const std::filesystem::path& blobs_dir,
              const std::function<void(const v1::JobEvent&)>& report) {
  return Answer(task, blobs_dir, report, {});
}

Reply PerformAndSend(const internal::v1::Task& task, const std::filesystem::path& blobs_dir,
                     const std::function<void(const Reply&)>& send) {
  const auto report = [&](const v1::JobEvent& progress) {
    Reply reply;
    *reply.mutable_progress() = progress;
    send(reply);
  };
  return Answer(task, blobs_dir, report, [&](Artifact& artifact) {
    Reply reply;
    reply.mutable_picture()->set_name(artifact.name);
    reply.mutable_picture()->set_data(std::exchange(artifact.bytes, {}));
    send(reply);
  });
}

}  // namespace boresight::server
