#pragma once

#include <vector>

#include "core/sensors/scan_lines.h"
#include "core/sensors/scan_traits.h"
#include "core/solve/evidence.h"

namespace boresight {

// Gives each range the scan line of the return that it came from, if the sensor has lines.
inline void NumberScanLines(const std::vector<Return>& returns, const ScanTraits& traits,
                            std::vector<RangeOnPlane>& ranges) {
  const auto scan = FindScanLines(returns, traits.spin_axis);
  for (int line = 0; scan && line < std::ssize(scan->lines); ++line) {
    for (const int i : scan->lines[line]) ranges[i].line = line;
  }
}

}  // namespace boresight
