#pragma once

#include <string>
#include <vector>

#include "tests/campaign/outcome.h"

namespace boresight::campaign {

struct Share {
  int some = 0;
  int all = 0;

  void Count(bool is_so) {
    some += is_so ? 1 : 0;
    ++all;
  }
};

// A job is sound if it has no mistake.
struct Tally {
  int jobs = 0;
  int threw = 0;
  int refused = 0;
  int passes = 0;  // PASS or RIGHT.
  int wrong_passes = 0;
  int hidden_passes = 0;  // Of the wrong passes. See Outcome::IsHidden.
  int hidden_false_wrong = 0;
  Share sound_pass;         // Of the sound calibrations.
  Share sufficient_pass;    // Of those whose data suffice.
  Share accurate_pass;      // Of those that in truth came within half of the tolerance.
  Share false_wrong;        // Of the checks of a true version.
  Share confirmed;          // RIGHT, of the same.
  Share refuted;            // WRONG, of the checks of a wrong version.
  Share positions_covered;  // Of the poses of the sound jobs.
  Share rotations_covered;

  void Add(const Outcome& outcome);

  // No wrong pass or false WRONG that is not hidden, no fault, and nine in ten pass whose data
  // suffice.
  bool MeetsLimits() const;
};

Tally TallyOf(const std::vector<Outcome>& outcomes);

// In Markdown: a table by family, one by mistake, and one of the jobs that break a limit.
std::string Summarise(const std::vector<Outcome>& outcomes);

}  // namespace boresight::campaign
