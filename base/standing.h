#pragma once

#include <string>

#include "boresight/v1/calibration_service.pb.h"
#include "boresight/v1/fleet_service.pb.h"
#include "boresight/v1/standing.pb.h"

namespace boresight::base {

// Such as `refuted`. Empty for no standing.
std::string StandingWord(v1::StandingState state);

// Such as `out of calibration`. Empty for none.
std::string AttentionWords(v1::Attention attention);

// Such as `rolled back` or `rejected version 4`.
std::string DecisionWords(const v1::Activation& entry);

// Whether it has been refuted, rejected or withdrawn, so that its verdict no longer holds.
bool IsOverruled(const v1::Standing& standing);

// Whether a vehicle should drive on the version.
bool IsSound(const v1::Standing& standing);

}  // namespace boresight::base
