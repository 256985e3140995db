#include "server/store/check_results.h"

#include "boresight/v1/job.pb.h"
#include "server/store/query.h"

namespace boresight::server {

std::vector<v1::Calibration> ReadCheckResults(Connection& db, const std::string& vehicle,
                                              int version, int most) {
  std::vector<v1::Calibration> results;
  for (Query row(db,
                 "SELECT result FROM jobs INDEXED BY jobs_by_vehicle JOIN job_documents ON job_id ="
                 " id WHERE vehicle = ?1 AND check_only AND state = ?2 AND ?3 IN (0,"
                 " previous_version) ORDER BY number DESC LIMIT ?4",
                 vehicle, v1::JOB_STATE_SUCCEEDED, version, most);
       row.Next();)
    results.push_back(row.Parse<v1::Calibration>("result"));
  return results;
}

v1::Check CheckInBrief(const v1::Calibration& result) {
  v1::Check check;
  check.set_job_id(result.job_id());
  *check.mutable_create_time() = result.provenance().create_time();
  check.set_version(result.provenance().previous_version());
  check.set_outcome(result.check());
  *check.mutable_sensors() = result.checked_sensors();
  return check;
}

v1::ListChecksResponse ListLatestChecks(Database& database, const std::string& vehicle) {
  constexpr int kMostListed = 100;
  v1::ListChecksResponse response;
  database.Read([&](Connection& db) {
    for (const v1::Calibration& result : ReadCheckResults(db, vehicle, /*version=*/0, kMostListed))
      *response.add_checks() = CheckInBrief(result);
  });
  return response;
}

}  // namespace boresight::server
