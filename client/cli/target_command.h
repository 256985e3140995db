#pragma once

#include "client/cli/commands.h"

namespace boresight::cli {

ExitStatus DrawTarget(const Arguments& arguments);

}  // namespace boresight::cli
