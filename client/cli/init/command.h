#pragma once

#include "client/cli/commands.h"

namespace boresight::cli {

ExitStatus Init(const Arguments& arguments);

}  // namespace boresight::cli
