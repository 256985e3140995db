#pragma once

#include <string>
#include <string_view>

#include "core/job.h"

namespace boresight {

struct TargetSheet {
  std::string bytes;
  std::string job_lines;  // The board as an entry of a job file's `targets`.
};

// Draws a board at true scale, as "pdf" or "svg". Below its cutting line are a scale bar and the
// job's lines. Throws InputError.
TargetSheet DrawTargetSheet(const BoardTarget& board, std::string_view format);

}  // namespace boresight
