#include "client/cli/commands.h"

#include <fmt/core.h>

#include <future>
#include <iostream>

#include "base/messages.h"
#include "base/standing.h"
#include "base/text.h"
#include "client/cli/check_tables.h"
#include "client/cli/evaluation_table.h"
#include "client/cli/interrupt.h"
#include "client/cli/listings.h"
#include "client/cli/more_shots.h"
#include "client/cli/pictures.h"
#include "client/cli/progress.h"
#include "client/cli/result_table.h"
#include "client/cli/shot_list.h"
#include "client/cli/station_commands.h"
#include "client/cli/talk.h"
#include "client/job_file/job_file.h"
#include "client/recording/errors.h"

namespace boresight::cli {
namespace {

using client::Client;
using client::Error;

void RemarkOnPictures(const std::vector<std::filesystem::path>& saved) {
  for (const auto& path : saved) Remark("Saved " + path.string());
  if (saved.empty()) Remark("There are no pictures to save.");
}

void SavePicturesIfAsked(const Client& client, const v1::Calibration& result,
                         const Arguments& arguments) {
  if (!arguments.out_dir.empty()) RemarkOnPictures(SavePictures(client, result, arguments.out_dir));
}

// Range sensors with no camera have no edges, and are measured by the fit alone.
bool MeasuredAnything(const v1::Evaluation& evaluation) {
  return !evaluation.edges().empty() ||
         (evaluation.spec().targets().empty() && evaluation.fit().sensors_size() > 1);
}

// A result's JSON never changes, so a standing that is not sound goes to standard error.
void AnswerWithResult(const Arguments& arguments, const v1::Calibration& result,
                      const v1::Standing& standing) {
  Answer(arguments, result, ResultTable(result, standing));
  if (arguments.json && standing.version() != 0 && !base::IsSound(standing))
    Remark(standing.summary());
}

// Pictures that are to be saved are drawn with the result, which spares a second solve.
bool DrawsLater(const Arguments& arguments) {
  if (arguments.pictures != "now" && arguments.pictures != "later") {
    throw Error(v1::ERROR_REASON_INVALID_REQUEST,
                fmt::format("--pictures, or else BORESIGHT_PICTURES, is {}. Say now or later.",
                            base::Quoted(arguments.pictures)));
  }
  return arguments.pictures == "later" && arguments.out_dir.empty();
}

enum class JobKind { kCalibration, kCheck, kSurvey };

client::JobFile ReadJob(const Arguments& arguments, JobKind kind = JobKind::kCalibration) {
  client::JobFile job_file = client::ReadJobFileAt(arguments.file, arguments.station);
  for (const std::string& sensor : arguments.changed) job_file.spec.add_changed(sensor);
  AddUnits(arguments, *job_file.spec.mutable_units());
  job_file.spec.set_no_activate(arguments.no_activate);
  if (arguments.full_resolution) job_file.spec.set_full_resolution(true);
  job_file.spec.set_pictures_later(DrawsLater(arguments));
  if (arguments.vehicle) job_file.spec.set_vehicle(*arguments.vehicle);
  job_file.spec.set_check_only(kind == JobKind::kCheck);
  job_file.spec.set_survey(kind == JobKind::kSurvey);
  if (kind == JobKind::kSurvey) {
    RequireName(job_file.spec.station(), arguments, "station");
  } else {
    RequireName(job_file.spec.vehicle(), arguments, "vehicle");
  }
  if (job_file.spec.has_sequence()) Remark(SequenceSummary(job_file.spec));
  return job_file;
}

// Returns nothing when the user interrupts.
std::optional<v1::Job> Follow(const Client& client, const std::string& job_id,
                              const Interrupt& interrupt) {
  Progress progress(stderr);
  try {
    return client.Watch(job_id,
                        {.on_event = [&](const v1::JobEvent& event) { progress.Show(event); },
                         .stop = interrupt.token()});
  } catch (const Error& error) {
    if (error.reason() == v1::ERROR_REASON_INTERRUPTED) return std::nullopt;
    if (error.reason() != v1::ERROR_REASON_UNAVAILABLE) throw;
    throw Error(error.reason(), fmt::format("{} `boresight watch {}` takes the job up again.",
                                            error.what(), job_id));
  }
}

ExitStatus ReportEnd(const Client& client, const v1::Job& job, const Arguments& arguments) {
  if (job.state() == v1::JOB_STATE_CANCELLED) {
    Remark(fmt::format("Job {} was cancelled.", job.job_id()));
    return kFailure;
  }
  if (!job.has_result()) throw Error(job.error());
  AnswerWithResult(arguments, job.result(), job.standing());
  SavePicturesIfAsked(client, job.result(), arguments);
  if (job.pictures_pending() && arguments.out_dir.empty()) {
    Remark("To draw and save its pictures:");
    Remark("  " + PicturesCommand(arguments, job));
  }
  if (job.result().has_layout()) RemarkOnLayout(client, arguments, job.result().layout());
  if (const std::string command = AdoptCommand(arguments, job.result()); !command.empty()) {
    Remark("To adopt the lens that fits, with the poses that go with it:");
    Remark("  " + command);
  }
  if (!job.result().advice().empty()) {
    Remark("To add a shot, give the file of each sensor that sees the target:");
    Remark("  " + AddCommand(arguments, job));
  }
  if (job.verdict() == v1::VERDICT_PASS || job.verdict() == v1::VERDICT_IMPORTED) return kSuccess;
  return job.verdict() == v1::VERDICT_REVIEW ? kReview : kFailure;
}

void RemarkOnUnwatchedJob(const std::string& job_id, const Arguments& arguments) {
  Remark(IsPrivate(arguments)
             ? fmt::format("No server is left running: job {0} waits until `boresight watch {0}`, "
                           "or until a boresight-server uses this data folder.",
                           job_id)
             : fmt::format("Job {0} goes on. Use `boresight watch {0}` or `boresight cancel {0}`.",
                           job_id));
}

ExitStatus StatusOf(v1::ErrorReason reason) {
  switch (reason) {
    case v1::ERROR_REASON_INVALID_REQUEST:
    case v1::ERROR_REASON_INVALID_INPUT:
    case v1::ERROR_REASON_NOT_FOUND:
    case v1::ERROR_REASON_BLOB_MISSING:
    case v1::ERROR_REASON_BLOB_MISMATCH:
    case v1::ERROR_REASON_REQUEST_ID_REUSED:
    case v1::ERROR_REASON_JOB_FINISHED:
    case v1::ERROR_REASON_LIMIT_EXCEEDED:
    case v1::ERROR_REASON_UNAUTHENTICATED:
    case v1::ERROR_REASON_PERMISSION_DENIED:
    case v1::ERROR_REASON_CONFLICT:
      return kBadInput;
    case v1::ERROR_REASON_QUEUE_FULL:
    case v1::ERROR_REASON_BUSY:
    case v1::ERROR_REASON_UNAVAILABLE:
      return kUnreachable;
    default:
      return kFailure;
  }
}

ExitStatus ReportError(const Arguments& arguments, v1::ErrorReason reason, const char* message) {
  Remark(fmt::format("boresight: {}", message));
  if (arguments.json_errors) {
    v1::Error error;
    error.set_reason(reason);
    error.set_message(base::Printable(message));
    std::cout << base::ToJson(error);  // Unlike Print, this does not throw if the output is full.
  }
  return StatusOf(reason);
}

// Sees a new job through.
ExitStatus Start(const Client& client, const Arguments& arguments,
                 const std::function<v1::Job()>& submit) {
  const Interrupt interrupt;  // From here on there is a job to account for.
  const v1::Job job = submit();
  if (arguments.detach) {
    Answer(arguments, job, base::Printable(job.job_id()) + "\n");
    if (!base::IsFinal(job.state())) RemarkOnUnwatchedJob(job.job_id(), arguments);
    return kSuccess;
  }
  Remark("Job " + job.job_id());
  if (const auto ended = Follow(client, job.job_id(), interrupt)) {
    return ReportEnd(client, *ended, arguments);
  }
  if (!IsPrivate(arguments)) {
    RemarkOnUnwatchedJob(job.job_id(), arguments);
    return kInterrupted;
  }
  // Left in the queue, it could become the vehicle's calibration when nobody expects it.
  try {
    client.Cancel(job.job_id());
  } catch (const Error& error) {
    if (error.reason() != v1::ERROR_REASON_JOB_FINISHED) throw;
    return ReportEnd(client, client.GetJob(job.job_id()), arguments);
  }
  Remark(fmt::format("Job {} was cancelled.", job.job_id()));
  return kInterrupted;
}

ExitStatus SubmitFile(const Arguments& arguments, JobKind kind) {
  // The libraries start up while the job is read. A private server is started only afterwards.
  std::future<Client> connecting = std::async(
      IsPrivate(arguments) ? std::launch::deferred : std::launch::async | std::launch::deferred,
      [&] {
        v1::SubmitJobRequest::descriptor();  // Protobuf builds these on first use.
        return Connect(arguments);
      });
  client::JobFile job_file = ReadJob(arguments, kind);
  if (!arguments.out_dir.empty()) PreparePictureFolder(arguments.out_dir);
  const Client client = connecting.get();
  client.Screen(job_file.spec);
  Upload(client, job_file.files);
  return Start(client, arguments,
               [&] { return client.Submit(job_file.spec, arguments.request_id); });
}

void SetRerunOptions(const Arguments& arguments, v1::RerunJobRequest& request) {
  request.set_request_id(arguments.request_id);
  request.mutable_exclude()->Assign(arguments.exclude.begin(), arguments.exclude.end());
  request.set_full_resolution(arguments.full_resolution);
  request.set_pictures_later(DrawsLater(arguments));
}

}  // namespace

ExitStatus Calibrate(const Arguments& arguments) {
  return SubmitFile(arguments, JobKind::kCalibration);
}
ExitStatus Check(const Arguments& arguments) { return SubmitFile(arguments, JobKind::kCheck); }
ExitStatus SurveyStation(const Arguments& arguments) {
  return SubmitFile(arguments, JobKind::kSurvey);
}

ExitStatus Rerun(const Arguments& arguments) {
  if (!arguments.out_dir.empty()) PreparePictureFolder(arguments.out_dir);
  const Client client = Connect(arguments);
  v1::RerunJobRequest request;
  request.set_job_id(arguments.job_id);
  SetRerunOptions(arguments, request);
  return Start(client, arguments, [&] { return client.AddToJob(request); });
}

ExitStatus AddShots(const Arguments& arguments) {
  CheckAddition(arguments);
  if (!arguments.out_dir.empty()) PreparePictureFolder(arguments.out_dir);
  const Client client = Connect(arguments);
  v1::Job earlier = client.GetJob(arguments.job_id);
  client::MoreShots more = ReadAddition(arguments, earlier);
  earlier.mutable_spec()->mutable_shots()->MergeFrom(more.request.more_shots());
  client.Screen(earlier.spec());
  SetRerunOptions(arguments, more.request);
  Upload(client, more.files);
  return Start(client, arguments, [&] { return client.AddToJob(more.request); });
}

ExitStatus Evaluate(const Arguments& arguments) {
  const client::JobFile job_file = ReadJob(arguments);
  if (!arguments.out_dir.empty()) PreparePictureFolder(arguments.out_dir);
  const Client client = Connect(arguments);
  client.Screen(job_file.spec);
  Upload(client, job_file.files);
  v1::EvaluateCalibrationRequest request;
  *request.mutable_spec() = job_file.spec;
  if (arguments.version) request.set_version(*arguments.version);
  request.set_with_pictures(!arguments.out_dir.empty());
  const v1::Evaluation evaluation = client.EvaluateAs(request);
  v1::Evaluation shown = evaluation;
  shown.clear_pictures();
  Answer(arguments, shown, EvaluationTable(shown));
  if (request.with_pictures()) RemarkOnPictures(SavePictures(evaluation, arguments.out_dir));
  return MeasuredAnything(evaluation) ? kSuccess : kFailure;
}

ExitStatus Jobs(const Arguments& arguments) {
  v1::ListJobsRequest request;
  request.set_page_size(1000);
  request.set_vehicle(arguments.vehicle.value_or(""));
  request.set_station(arguments.station);
  for (const std::string& word : arguments.states) request.add_states(ParseState(word));
  const v1::ListJobsResponse jobs = Connect(arguments).ListJobs(request);
  Answer(arguments, jobs, JobsTable(jobs));
  return kSuccess;
}

ExitStatus Watch(const Arguments& arguments) {
  if (!arguments.out_dir.empty()) PreparePictureFolder(arguments.out_dir);
  const Client client = Connect(arguments);
  const Interrupt interrupt;
  if (const auto ended = Follow(client, arguments.job_id, interrupt)) {
    return ReportEnd(client, *ended, arguments);
  }
  RemarkOnUnwatchedJob(arguments.job_id, arguments);
  return kInterrupted;
}

ExitStatus Cancel(const Arguments& arguments) {
  const v1::Job job = Connect(arguments).Cancel(arguments.job_id);
  Answer(arguments, job, JobStatus(job));
  return kSuccess;
}

ExitStatus Show(const Arguments& arguments) {
  if (!arguments.vehicle && arguments.job_id.empty()) {
    throw Error(v1::ERROR_REASON_INVALID_REQUEST, "Name a vehicle, or a job with --job.");
  }
  if (!arguments.out_dir.empty()) PreparePictureFolder(arguments.out_dir);
  const Client client = Connect(arguments);
  v1::Calibration result;
  if (arguments.vehicle) {
    result = arguments.version ? client.GetCalibration(*arguments.vehicle, *arguments.version)
             : arguments.other_version
                 ? client.AwaitCalibration(*arguments.vehicle, *arguments.other_version)
                 : client.GetActiveCalibration(*arguments.vehicle);
    AnswerWithResult(arguments, result, client.GetStanding(result.vehicle(), result.version()));
  } else {
    const v1::Job job = client.GetJob(arguments.job_id);
    result = job.result();
    Answer(arguments, job, job.has_result() ? ResultTable(result, job.standing()) : JobStatus(job));
  }
  SavePicturesIfAsked(client, result, arguments);
  return kSuccess;
}

ExitStatus History(const Arguments& arguments) {
  v1::ListCalibrationsRequest request;
  request.set_vehicle(*arguments.vehicle);
  const v1::ListCalibrationsResponse history = Connect(arguments).ListCalibrations(request);
  Answer(arguments, history, HistoryTable(request.vehicle(), history));
  return kSuccess;
}

ExitStatus Checks(const Arguments& arguments) {
  const v1::ListChecksResponse checks = Connect(arguments).ListChecks(*arguments.vehicle);
  Answer(arguments, checks, ChecksTable(*arguments.vehicle, checks));
  return kSuccess;
}

ExitStatus Run(Command command, const Arguments& arguments) {
  try {
    return command(arguments);
  } catch (const Error& error) {
    return ReportError(arguments, error.reason(), error.what());
  } catch (const recording::ReadError& error) {
    return ReportError(arguments, v1::ERROR_REASON_INVALID_INPUT, error.what());
  } catch (const std::exception& fault) {
    return ReportError(arguments, v1::ERROR_REASON_INTERNAL, fault.what());
  }
}

}  // namespace boresight::cli
