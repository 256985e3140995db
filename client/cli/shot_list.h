#pragma once

#include <string>

#include "client/cli/finding_list.h"

namespace boresight::cli {

// One line on what the spec's sequence gave.
std::string SequenceSummary(const v1::JobSpec& spec);

// A section of a result's text: the files of the shots that a sequence or a recording made, since
// the job file does not show them. Of a long sequence, only its ends and the shots that findings
// name.
std::string ShotList(const v1::JobSpec& spec, const Findings& findings);

}  // namespace boresight::cli
