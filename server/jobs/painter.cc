#include "server/jobs/painter.h"

#include <fmt/core.h>
#include <google/protobuf/util/field_comparator.h>
#include <google/protobuf/util/message_differencer.h>

#include <utility>

#include "base/error.h"
#include "server/jobs/damage.h"
#include "server/jobs/picture_writer.h"
#include "server/jobs/run_job.h"
#include "server/log.h"

namespace boresight::server {
namespace {

// Another processor or release may round differently. This allows 0.02 mm and about 0.002 degrees,
// which is a twentieth of a pixel at a focal length of 1,000.
bool LookAlike(const v1::Calibration& a, const v1::Calibration& b) {
  constexpr double kUnseen = 2e-5;
  google::protobuf::util::DefaultFieldComparator numbers;
  numbers.set_float_comparison(google::protobuf::util::DefaultFieldComparator::APPROXIMATE);
  numbers.SetDefaultFractionAndMargin(kUnseen, kUnseen);
  google::protobuf::util::MessageDifferencer differencer;
  differencer.set_field_comparator(&numbers);
  return differencer.Compare(a, b);
}

base::Error NoCaptures(const std::string& job_id) {
  return {v1::ERROR_REASON_NOT_FOUND,
          fmt::format("The pictures of job {} cannot be drawn, because the server no longer has "
                      "its captures. Submit the job again, with its files.",
                      job_id)};
}

base::Error Unrepeatable(const v1::Job& job) {
  return {v1::ERROR_REASON_CONFLICT,
          fmt::format("The pictures of job {} cannot be drawn, because the solver has changed "
                      "since release {} gave its result, and they would show another. Rerun the "
                      "job for a new result with its pictures.",
                      job.job_id(), job.result().provenance().program_version())};
}

}  // namespace

Artifacts Painter::Draw(const std::string& job_id, const std::function<bool()>& still_wanted) {
  const std::unique_lock turn = AwaitTurn(mutex_, still_wanted);
  const v1::Job job = WithRetention(store_.jobs.Get(job_id), store_.blobs);
  if (!job.pictures_pending()) return job.later_artifacts();
  if (job.captures_removed()) throw NoCaptures(job_id);
  if (unrepeatable_.contains(job_id)) throw Unrepeatable(job);

  const About about = {job_id, job.vehicle()};
  LogInfo("drawing its pictures", about);
  const v1::Calibration again = SolveAndDraw(job_id);
  if (!LookAlike(Depicted(again), store_.later_pictures.DepictedBy(job_id))) {
    unrepeatable_.insert(job_id);
    LogWarning("solved differently than before, so its pictures are not kept", about);
    throw Unrepeatable(job);
  }
  store_.later_pictures.Keep(job_id, again.artifacts());
  return again.artifacts();
}

v1::Calibration Painter::SolveAndDraw(const std::string& job_id) {
  ClaimedJob job = store_.queue.Recall(job_id);
  job.spec.set_pictures_later(false);
  PictureWriter pictures(store_.blobs);
  try {
    const internal::v1::Reply reply = worker_.Run(
        TaskOf(store_, job), [&] { return !stopping_.stop_requested(); },
        [&](internal::v1::Picture& picture) { pictures.Add(std::move(picture)); });
    return pictures.Complete(reply.solution());
  } catch (const base::Error& error) {
    if (error.reason() != v1::ERROR_REASON_BLOB_MISSING) throw;
    DropDamagedInputs(job.spec, store_.blobs);
    throw NoCaptures(job_id);
  }
}

}  // namespace boresight::server
