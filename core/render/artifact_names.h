#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace boresight {

// A user's name as part of a file's. The number keeps apart names that differ only in other
// letters.
template <typename Named>
std::string FilePart(const std::vector<Named>& all, int index) {
  std::string name = all[index].name.substr(0, 40);
  std::ranges::replace_if(
      name, [](char c) { return !(c >= 'a' && c <= 'z') && !(c >= '0' && c <= '9'); }, '_');
  return name == all[index].name ? name : name + "." + std::to_string(index + 1);
}

}  // namespace boresight
