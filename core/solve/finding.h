#pragma once

#include <string>

namespace boresight {

// Something wrong, or worth knowing, and what to do about it. See docs/findings.md.
struct Finding {
  std::string reason;  // A stable name, such as TARGET_NOT_FOUND.
  std::string message;
  std::string sensor = {};  // Empty when it concerns no single sensor.
  std::string target = {};  // Likewise.
  int shot = 0;             // Counted from 1; zero when it concerns no single shot.
  bool blocking = true;     // Whether it keeps the result from passing.
};

}  // namespace boresight
