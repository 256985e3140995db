#pragma once

#include <filesystem>
#include <vector>

#include "boresight/v1/fleet_service.pb.h"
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

// The same, at this station in place of any that the file names. Empty leaves it as it is.
JobFile ReadJobFileAt(const std::filesystem::path& path, const std::string& station);

struct RigFile {
  v1::Rig rig;
  std::vector<LocalFile> files;
};

struct StationFile {
  v1::Station station;
  std::vector<LocalFile> files;
};

// Each reads its own part of a job file, which need have no other.
RigFile ReadRigFile(const std::filesystem::path& path);
StationFile ReadStationFile(const std::filesystem::path& path);

}  // namespace boresight::client
