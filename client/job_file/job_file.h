#pragma once

#include <filesystem>
#include <vector>

#include "boresight/v1/spec.pb.h"
#include "client/local_file.h"

namespace boresight::client {

struct JobFile {
  v1::JobSpec spec;
  std::vector<LocalFile> files;  // What to upload before the spec is submitted.
};

// Reads a YAML or JSON job file and hashes the files that it names. Throws Error with the line, the
// field and the remedy. It checks the job's form; whether the job makes sense is the server's call.
JobFile ReadJobFile(const std::filesystem::path& path);

}  // namespace boresight::client
