#include "core/inputs/require.h"

#include <fmt/format.h>

#include <cmath>

#include "core/sensors/input_error.h"

namespace boresight {

void Require(bool holds, const std::string& field, const std::string& remedy) {
  if (!holds) throw InputError(fmt::format("{}: {}", field, remedy));
}

void CheckLength(double length_m, double longest_m, const std::string& field) {
  Require(length_m > 0 && std::isfinite(length_m), field, "it must be a positive number of metres");
  Require(length_m <= longest_m, field,
          fmt::format("{:g} is too large for metres. If it is in {}, divide it by {}", length_m,
                      length_m > 60 * longest_m ? "millimetres" : "millimetres or centimetres",
                      length_m > 60 * longest_m ? "1000" : "1000 or 100"));
}

}  // namespace boresight
