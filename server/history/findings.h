#pragma once

#include <set>
#include <string>

#include "boresight/v1/calibration.pb.h"
#include "core/result.h"

namespace boresight::server {

// One that blocks turns VERDICT_PASS into VERDICT_REVIEW.
void AddFinding(const Finding& finding, v1::Calibration& result);

// Such as `'left', 'rear'`.
std::string QuotedNames(const std::set<std::string>& names);

// Such as `12.3 mm and 0.25 degrees`.
std::string DistanceAndAngle(double distance_m, double angle_deg);

// The sensors that `active` has, and the result's job neither lists nor retires.
std::set<std::string> LeftOut(const v1::Calibration& active, const v1::Calibration& result);

}  // namespace boresight::server
