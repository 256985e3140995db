#include "server/worker/solver.h"

#include <utility>

#include "base/error.h"
#include "base/messages.h"
#include "base/text.h"
#include "core/formats/decode.h"
#include "core/history/layout_update.h"
#include "core/render/stored_overlay.h"
#include "core/sensors/input_error.h"
#include "core/targets/prints.h"
#include "server/convert/evaluation.h"
#include "server/convert/inspection.h"
#include "server/convert/job.h"
#include "server/convert/layout.h"
#include "server/convert/progress.h"
#include "server/convert/result.h"
#include "server/convert/source.h"
#include "server/worker/adopt.h"
#include "server/worker/read_files.h"

namespace boresight::server {
namespace {

using internal::v1::Reply;

Reply ErrorReply(v1::ErrorReason reason, const std::string& message) {
  Reply reply;
  reply.mutable_error()->set_reason(reason);
  reply.mutable_error()->set_message(base::Printable(message));
  return reply;
}

internal::v1::Solution Solve(const internal::v1::CalibrateTask& task,
                             const std::filesystem::path& blobs_dir, const ReplySink& send) {
  const auto send_progress = [&](const Progress& progress) {
    Reply reply;
    *reply.mutable_progress() = ToProto(progress);
    send(reply);
  };
  const auto send_picture = [&](Artifact& artifact) {
    Reply reply;
    reply.mutable_picture()->set_name(artifact.name);
    reply.mutable_picture()->set_data(std::exchange(artifact.bytes, {}));
    send(reply);
  };
  const Job job = ToCalibrationJob(task.spec(), task.previous(), blobs_dir, task.layout());
  const Detail detail = task.spec().pictures_later() ? Detail::kNoPictures : Detail::kAll;
  return ToProto(Calibrate(job, send_progress, detail, send_picture), task.spec());
}

internal::v1::Proposal Propose(const internal::v1::ProposeTask& task) {
  std::vector<StationVisit> visits;
  for (const internal::v1::Visit& visit : task.visits()) visits.push_back(ToVisit(visit));
  const LayoutProposal better =
      ProposeLayout(ToLayout(task.layout(), task.outdated_targets()), visits);
  internal::v1::Proposal proposal;
  *proposal.mutable_layout() = ToProto(better.layout);
  proposal.mutable_layout()->mutable_moved_targets()->Assign(better.moved.begin(),
                                                             better.moved.end());
  proposal.mutable_left_out()->Assign(better.left_out.begin(), better.left_out.end());
  return proposal;
}

v1::Inspection InspectWithBoards(const Source& source) {
  v1::Inspection inspection = ToProto(Inspect(source));
  if (!inspection.has_image()) return inspection;
  for (const ShownBoard& shown : FindShownBoards(DecodeImage(source))) {
    v1::ShownBoard& board = *inspection.mutable_image()->add_boards();
    board.set_pattern(shown.pattern);
    board.set_keys(shown.keys);
    board.mutable_ids()->Add(shown.ids.begin(), shown.ids.end());
  }
  return inspection;
}

}  // namespace

Reply Perform(const internal::v1::Task& task, const std::filesystem::path& blobs_dir,
              const ReplySink& send) {
  try {
    Reply reply;
    if (task.has_inspect()) {
      *reply.mutable_inspection() = InspectWithBoards(ToSource(task.inspect(), blobs_dir));
    } else if (task.has_adopt()) {
      *reply.mutable_solution() =
          ToProto(AdoptNominals(ToJob(task.adopt(), /*previous=*/{}, blobs_dir)), task.adopt());
    } else if (task.has_read_files()) {
      *reply.mutable_files() = ReadFiles(task.read_files(), blobs_dir);
    } else if (task.has_propose()) {
      *reply.mutable_proposal() = Propose(task.propose());
    } else if (task.has_draw()) {
      reply.set_overlay(DrawStoredOverlay(
          ToEvaluationJob(task.draw().spec(), task.draw().calibration(), blobs_dir)));
    } else if (task.has_evaluate()) {
      const Job job =
          ToEvaluationJob(task.evaluate().spec(), task.evaluate().calibration(), blobs_dir);
      const Detail detail = task.evaluate().with_pictures() ? Detail::kAll : Detail::kNumbersOnly;
      *reply.mutable_evaluation() = ToProto(EvaluateCalibration(job, detail), task.evaluate());
    } else {
      *reply.mutable_solution() = Solve(task.calibrate(), blobs_dir, send);
    }
    if (const auto fault = base::FindMalformedField(reply)) throw std::runtime_error(*fault);
    return reply;
  } catch (const InputError& error) {
    return ErrorReply(v1::ERROR_REASON_INVALID_INPUT, error.what());
  } catch (const base::Error& error) {
    return ErrorReply(error.reason(), error.what());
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

}  // namespace boresight::server
