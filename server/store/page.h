#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

namespace boresight::server {

// Lists run from the greatest key down, so rows added meanwhile never shift a later page.
struct PageRequest {
  size_t size = 100;
  int64_t below = std::numeric_limits<int64_t>::max();
};

template <typename Item>
struct Page {
  std::vector<Item> items;
  std::optional<int64_t> next_below;  // Absent on the last page.
};

}  // namespace boresight::server
