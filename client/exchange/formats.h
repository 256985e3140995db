#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/exchange/source.h"

namespace boresight::exchange {

// A file, or the folder of a format that has several.
struct Located {
  std::string format;
  fs::path path;
};

// The format that the file's name, its first bytes or an export's legend makes certain. Other YAML
// and JSON is `job`, and anything else has none.
std::string FormatOfFile(const fs::path& path);

// What to read for one vehicle at this file or folder. `format` is empty unless the user has stated
// it. Throws base::Error if there is nothing, or more than one thing.
Located Locate(const fs::path& path, const std::string& format);

// The files and folders in a folder of vehicles, one for each. Empty if it is one vehicle's folder.
std::vector<fs::path> VehiclesIn(const fs::path& folder, const std::string& format);

// For any format but `job`. Throws base::Error.
Source ReadSource(const Located& located, const ReadOptions& options);

}  // namespace boresight::exchange
