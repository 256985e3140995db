#pragma once

// What a file says of each return besides its position.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/formats/source.h"

namespace boresight {

struct TimeField {
  size_t index = 0;
  double seconds_per_unit = 1;
  bool unit_is_stated = false;  // By its name. Otherwise it is the unit of the drivers that use it.
};

// Indices among a file's fields or columns.
struct ReturnFields {
  std::optional<size_t> ring;
  std::optional<size_t> intensity;
  std::optional<TimeField> time;
};

// Knows the names that drivers and tools use. `types` is empty for a table, which has none.
ReturnFields FindReturnFields(const std::vector<std::string>& names,
                              std::span<const ScalarType> types = {});

}  // namespace boresight
