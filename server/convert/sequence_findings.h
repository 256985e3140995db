#pragma once

#include <vector>

#include "boresight/v1/spec.pb.h"
#include "core/result.h"

namespace boresight::server {

// FILES_UNPAIRED and TIME_OFFSET. Neither blocks.
std::vector<Finding> SequenceFindings(const v1::SequencePairing& pairing);

// RECORDING_USED, RECORDING_CUT_OFF and RECORDING_NOTE. None blocks.
std::vector<Finding> RecordingFindings(const v1::RecordingUse& use);

}  // namespace boresight::server
