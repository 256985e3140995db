#pragma once

#include "client/cli/commands.h"

// Taking a version away.
namespace boresight::cli {

ExitStatus Export(const Arguments& arguments);

}  // namespace boresight::cli
