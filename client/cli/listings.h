#pragma once

#include <string>

#include "boresight/v1/calibration_service.pb.h"
#include "boresight/v1/job_service.pb.h"
#include "client/cli/inspection_table.h"

// The commands' answers as text, other than a result.
namespace boresight::cli {

// From a word such as "queued". Throws base::Error.
v1::JobState ParseState(const std::string& word);

std::string JobStatus(const v1::Job& job);
std::string JobsTable(const v1::ListJobsResponse& jobs);
std::string HistoryTable(const std::string& vehicle, const v1::ListCalibrationsResponse& history);

}  // namespace boresight::cli
