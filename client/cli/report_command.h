#pragma once

#include "client/cli/commands.h"

namespace boresight::cli {

ExitStatus Report(const Arguments& arguments);

}  // namespace boresight::cli
