#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "tests/campaign/families.h"

namespace boresight::campaign {

// What was done to a job.
struct Slip {
  std::string words;
  std::string subject = {};  // The sensor or the target, if it is one alone.
  double size = 0;  // If it is of a stated value: how far, in the unit of Assumption::sigma.
};

struct Mistake {
  std::string name;
  // Returns nothing, and leaves the draft as it was, if the job gives no occasion for it.
  std::optional<Slip> (*make)(Draft& draft, Dice& dice) = nullptr;
  // The assumptions by which a result would say that it took this on trust.
  std::set<std::string> assumptions = {};
  // Whether it makes a stored calibration untrue, as another lens does. A check that then says
  // WRONG is no false alarm, so checks are given only the other mistakes.
  bool spoils_calibration = false;
  double weight = 1;
};

// In what the job says.
std::vector<Mistake> Misstatements();

// In what was done while capturing, or to the files afterwards.
std::vector<Mistake> Mishandlings();

// The job's sensors that satisfy a condition.
std::vector<Sensor*> SensorsThat(Job& job, const std::function<bool(const Sensor&)>& holds);

}  // namespace boresight::campaign
