#pragma once

#include <map>
#include <string>
#include <vector>

#include "client/exchange/formats.h"
#include "client/exchange/placement.h"
#include "client/job_file/job_file.h"

namespace boresight::exchange {

struct ImportOptions {
  ReadOptions read = {};
  Stated stated = {};
  fs::path rig_file = {};  // A job file that lists the sensors, unless `stated` does.
  std::map<std::string, fs::path> intrinsics = {};  // By the camera's name.
  std::string reference = {};
  std::string base = {};
  bool lenses_beside = true;  // False where the files of several vehicles share a folder.
};

struct Imported {
  client::RigFile file;  // It names a vehicle only if a job file does.
  std::string source;    // As in ImportCalibrationRequest.
  std::vector<std::string> notes = {};
};

// A job file's sensors, with the frames that their `nominal` names. Its reference, its tolerance
// and its files go to `rest`. Throws base::Error.
std::vector<Statement> ReadRigStatements(const fs::path& path, client::RigFile& rest);

// The sensors are the first of these that lists any: the options, an export's legend, the rig that
// the vehicle is `known` to have, and what the format makes certain. Throws base::Error.
Imported ReadImport(const Located& located, const ImportOptions& options, const v1::Rig& known);

}  // namespace boresight::exchange
