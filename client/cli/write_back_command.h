#pragma once

#include "client/cli/commands.h"

namespace boresight::cli {

// `export --into`: writes a version into the vehicle's own description.
ExitStatus ExportInto(const Arguments& arguments);

}  // namespace boresight::cli
