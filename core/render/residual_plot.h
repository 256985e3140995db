#pragma once

#include <string>
#include <vector>

namespace boresight {

// One sensor's residuals on one target in one shot.
struct ResidualGroup {
  int shot = 0;  // Counted from 1; zero for what belongs to no shot.
  std::vector<double> values;
  bool rejected = false;
};

// A self-contained SVG picture: a histogram of the residuals in use, and each group's root mean
// square against its shot. No group may be empty.
std::string DrawResiduals(const std::string& title, const std::string& unit,
                          const std::vector<ResidualGroup>& groups);

}  // namespace boresight
