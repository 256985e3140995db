#pragma once

#include <string>

#include "boresight/v1/inspection.pb.h"

namespace boresight::cli {

std::string InspectionTable(const v1::Inspection& inspection);

}  // namespace boresight::cli
