#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "tests/campaign/mistakes.h"
#include "tests/campaign/outcome.h"

namespace boresight::campaign {

// One job of the campaign.
struct Trial {
  Draft draft;
  Role role = Role::kCalibration;
  std::optional<Mistake> mistake = {};
  Slip slip = {};
  std::optional<Draft> sound = {};           // As it was before the mistake.
  std::map<std::string, Pose> checked = {};  // The poses of the version that a check is of.
};

// This costs next to nothing, since it simulates no capture.
const Family& FamilyOf(uint32_t seed);

std::vector<Mistake> AllMistakes();

Trial DrawTrial(uint32_t seed);

// The seed's captures with this mistake, if they give occasion for it, at the default tolerance.
// If a check may have it, half are checks of the true calibration.
Trial DrawMistaken(uint32_t seed, const Mistake& mistake);

}  // namespace boresight::campaign
