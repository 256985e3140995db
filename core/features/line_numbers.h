#pragma once

#include <vector>

#include "core/sensors/scan_lines.h"
#include "core/sensors/scan_traits.h"
#include "core/solve/evidence.h"

namespace boresight {

// Sets each range's scan line to that of the return with the same index, if the sensor has lines.
inline void NumberScanLines(const std::vector<Return>& returns, const ScanTraits& traits,
                            std::vector<RangeOnPlane>& ranges) {
  const auto scan = FindScanLines(returns, traits.spin_axis);
  for (int line = 0; scan && line < std::ssize(scan->lines); ++line) {
    for (const int i : scan->lines[line]) ranges[i].line = line;
  }
}

}  // namespace boresight
