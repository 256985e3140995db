#pragma once

#include <optional>
#include <set>
#include <vector>

#include "boresight/v1/calibration.pb.h"

namespace boresight::server {

// What only the store can tell of a result and the active version.
struct Past {
  // A result from its captures was active once, and has been set aside.
  bool was_active = false;
  // The active version has captures that the store first had after some of the result's.
  bool active_is_later = false;
  // The sensors that the active version places by later captures than the result does.
  std::set<std::string> later_sensors = {};
  // For a check: the results of other checks of its version, those of the newest captures first.
  std::vector<v1::Calibration> earlier_checks = {};
};

// The job that first had its captures. Reruns, and jobs with added shots, share it.
const std::string& FirstJobOf(const v1::Calibration& calibration);

// Whether it rests on all the captures that the other does, and excludes all that the other does.
bool RepeatsChoiceOf(const v1::Calibration& calibration, const v1::Calibration& other);

// Sets a solver's result against the vehicle's active version, or the one that it checks: names
// what has moved, carries over what the job left out, or judges the check. It may hold the result
// back.
void RelateToActive(const std::optional<v1::Calibration>& active, v1::Calibration& result,
                    const Past& past = {});

}  // namespace boresight::server
