#pragma once

#include <string>

#include "boresight/v1/calibration.pb.h"

namespace boresight::cli {

using Findings = google::protobuf::RepeatedPtrField<v1::Finding>;

// A section of a result's text. Empty without findings.
std::string FindingList(const Findings& findings);

std::string AdviceList(const v1::Calibration& result);

}  // namespace boresight::cli
