#pragma once

#include <vector>

#include "boresight/v1/spec.pb.h"
#include "core/solve/finding.h"

namespace boresight::server {

// FILES_UNPAIRED and TIME_OFFSET. Neither blocks.
std::vector<Finding> SequenceFindings(const v1::SequencePairing& pairing);

}  // namespace boresight::server
