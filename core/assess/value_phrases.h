#pragma once

// What the findings about stated sizes, focal lengths and range offsets say alike.

#include <fmt/format.h>

#include <cmath>
#include <string>

#include "core/assess/diagnosis.h"
#include "core/solve/thresholds.h"

namespace boresight {

inline std::string_view FitOrLean(const Diagnosis& diagnosis) {
  return diagnosis.strength == Strength::kSuspected ? "lean towards" : "fit";
}

inline bool IsCredible(double error, double sigma) {
  return std::abs(error) < thresholds::kLargestCredibleError &&
         2 * sigma < thresholds::kLargestCredibleError;
}

inline std::string Incredible(const std::string& what) {
  return fmt::format(
      "The data fit neither {} nor anything near. Check in the overlays that the right things "
      "were found, and check the units.",
      what);
}

inline std::string Unconfirmed(const std::string& what) {
  return fmt::format(
      "The data do not confirm {}, and an error that they allow would put a pose out of "
      "tolerance. Add shots with the target nearer, and farther away.",
      what);
}

}  // namespace boresight
