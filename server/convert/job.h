#pragma once

#include <filesystem>

#include "boresight/v1/calibration.pb.h"
#include "core/job.h"

// The API's messages as the solver's types. All throw InputError for what those cannot express.
namespace boresight::server {

// The blob is read only when the source is loaded.
Source ToSource(const v1::Input& input, const std::filesystem::path& blobs_dir);

// `previous` may be empty.
Job ToJob(const v1::JobSpec& spec, const v1::Calibration& previous,
          const std::filesystem::path& blobs_dir);

// Every sensor must be in `stored`, whose intrinsics replace any that the spec has.
Job ToEvaluationJob(const v1::JobSpec& spec, const v1::Calibration& stored,
                    const std::filesystem::path& blobs_dir);

}  // namespace boresight::server
