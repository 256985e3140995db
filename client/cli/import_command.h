#pragma once

#include "client/cli/commands.h"

namespace boresight::cli {

// Makes a version of another tool's files, for one vehicle or for a folder of them.
ExitStatus Import(const Arguments& arguments);

}  // namespace boresight::cli
