#pragma once

#include <map>
#include <string>
#include <vector>

#include "boresight/v1/calibration.pb.h"
#include "client/exchange/placement.h"

namespace boresight::exchange {

struct WriteBackOptions {
  Stated stated = {};
  std::map<std::string, std::string> joints = {};  // The one to change, by the sensor's name.
};

struct RewrittenFile {
  fs::path original;
  fs::path name;  // Relative to the folder of the file that the user named.
  std::string bytes;
};

struct Rewritten {
  std::vector<RewrittenFile> files;
  std::vector<std::string> notes;
};

// The source's files with the calibration's poses in them. The reference stays where the source has
// it, one joint changes for each other sensor, and every other byte stays. `description` may be
// empty. Throws base::Error, with the numbers that could not be written.
Rewritten WriteBack(Source source, const v1::Calibration& calibration,
                    const v1::Description& description, const WriteBackOptions& options);

}  // namespace boresight::exchange
