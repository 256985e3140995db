#pragma once

#include <cmath>
#include <cstdint>
#include <random>

#include "core/geometry/pose.h"

namespace boresight::sim {

// Gives the same numbers from a seed with any standard library. The standard's own distributions
// would not, because their algorithms are unspecified.
class Random {
 public:
  explicit Random(uint32_t seed) : engine_(seed) {}

  double Uniform(double low, double high) {
    return low + (high - low) * (static_cast<double>(engine_()) + 0.5) / 4294967296.0;
  }

  // Box and Muller's transform.
  double Normal(double sigma) {
    const double radius = std::sqrt(-2 * std::log(Uniform(0, 1)));
    return sigma * radius * std::cos(Uniform(0, Radians(360)));
  }

  Vector3 InCube(double half_side) {
    Vector3 point;
    for (double& coordinate : point) coordinate = Uniform(-half_side, half_side);
    return point;
  }

 private:
  std::mt19937 engine_;
};

}  // namespace boresight::sim
