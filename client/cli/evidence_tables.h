#pragma once

#include <string>

#include "boresight/v1/calibration.pb.h"

// Sections of a result's text on what it rests on. Each is empty if it has nothing to say.
namespace boresight::cli {

// What the surroundings added to each sensor's pose.
std::string SceneTable(const v1::Calibration& result);

// What the result takes on trust: a line for each kind, with whose it is.
std::string AssumptionList(const v1::Calibration& result);

}  // namespace boresight::cli
