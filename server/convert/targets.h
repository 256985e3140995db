#pragma once

#include <filesystem>

#include "boresight/v1/spec.pb.h"
#include "core/job.h"

namespace boresight::server {

// Adds the target to a job that has its sensors. Throws InputError for what a job cannot express.
void AddTarget(const v1::Target& target, const std::filesystem::path& blobs_dir, Job& job);

}  // namespace boresight::server
