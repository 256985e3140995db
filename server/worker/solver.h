#pragma once

#include <filesystem>
#include <functional>

#include "boresight/internal/v1/worker.pb.h"
#include "boresight/v1/fleet_service.pb.h"

// The solver, in the API's terms. The rest of the server sees none of core/.
namespace boresight::server {

// Throws base::Error for what the solver finds wrong without decoding anything, which makes it
// safe to call outside a worker. `previous` is the version that would guide the job, if any.
void CheckSolvable(const v1::JobSpec& spec);
void CheckSolvable(const v1::JobSpec& spec, const v1::Calibration& previous);

// The same, for the parts of jobs that are registered.
void CheckRig(const v1::Rig& rig);
void CheckStation(const v1::Station& station);

v1::Tolerance WithDefaults(v1::Tolerance tolerance);

// Whether it is a kind that only an evaluation takes.
bool IsForEvaluation(const v1::Target& target);

// Throws base::Error unless all the targets are of the kinds that an evaluation takes.
void CheckEvaluable(const v1::JobSpec& spec);

// Returns the task's last reply: every failure is one, and every number in it is finite.
internal::v1::Reply Perform(const internal::v1::Task& task, const std::filesystem::path& blobs_dir,
                            const std::function<void(const v1::JobEvent&)>& report);

// The same, but the replies before the last go to `send`, from any thread, and include the
// pictures.
internal::v1::Reply PerformAndSend(const internal::v1::Task& task,
                                   const std::filesystem::path& blobs_dir,
                                   const std::function<void(const internal::v1::Reply&)>& send);

}  // namespace boresight::server
