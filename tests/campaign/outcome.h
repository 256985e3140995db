#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace boresight::campaign {

// A pass is wrong if its error is over this many tolerances.
constexpr double kWrongTolerances = 1.2;

// A test that gives one false alarm in twenty misses a mistake of fewer sigmas than this at least
// one time in seven.
constexpr double kHiddenSigmas = 3;

enum class Role { kCalibration, kCheckOfTrue, kCheckOfWrong };

// A job is refused if it throws InputError. Any other exception is a fault.
enum class Answer { kPass, kReview, kFail, kRight, kWrong, kUndecided, kRefused, kThrew };

// What came of one job.
struct Outcome {
  uint32_t seed = 0;
  std::string family = {};
  Role role = Role::kCalibration;
  std::string mistake = {};  // Empty for a sound job.
  bool suffices = false;
  Answer answer = Answer::kThrew;
  // The worst error against the truth, in tolerances: of the result, or of the version checked.
  double error = 0;
  // How many poses were solved, and how many of them are within their 95% radii.
  int poses = 0;
  int positions_covered = 0;
  int rotations_covered = 0;
  // If the result's assumptions name the mistake: its size, in the sigmas that they give for it.
  // That is zero if they say that nothing measures it. A wrong answer has none unless the job is
  // accurate without the mistake.
  std::optional<double> assumed_sigmas = {};
  double processor_s = 0;
  std::string slip = {};     // The mistake, in words.
  std::string reasons = {};  // Those of the blocking findings, or what was thrown.

  bool IsWrongPass() const {
    return (answer == Answer::kPass || answer == Answer::kRight) && !(error <= kWrongTolerances);
  }
  bool IsFalseWrong() const { return role == Role::kCheckOfTrue && answer == Answer::kWrong; }
  // Whether the result says that it takes on trust what was wrong, and its data could not show it.
  bool IsHidden() const { return assumed_sigmas && *assumed_sigmas < kHiddenSigmas; }
};

// Tab-separated, in the order of the fields, with no line end.
std::string ToLine(const Outcome& outcome);

// Throws std::invalid_argument for anything that ToLine does not write.
Outcome FromLine(const std::string& line);

}  // namespace boresight::campaign
