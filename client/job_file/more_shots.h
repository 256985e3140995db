#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "boresight/v1/job_service.pb.h"
#include "client/local_file.h"

namespace boresight::client {

struct MoreShots {
  v1::RerunJobRequest request;
  std::vector<LocalFile> files;  // What to upload before Client::AddToJob.
};

// Reads the `shots`, `recording`, `sequence` and `targets` of a job file, as additions to a job
// that has its spec. The file needs nothing else, and whatever else it has must be as in that job.
// Throws Error.
MoreShots ReadMoreShots(const std::filesystem::path& path, const v1::Job& job);

// The same for the still moments of a recording. `topics` are by sensor. With none, each sensor has
// the topic that it has in the job's own recordings.
MoreShots ReadMoreShotsFromRecording(const std::filesystem::path& recording,
                                     std::map<std::string, std::string> topics, const v1::Job& job);

}  // namespace boresight::client
