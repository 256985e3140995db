#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace boresight::client {

// What the numbers in a file's path say of its place in a sequence.
struct NameNumbers {
  std::optional<int64_t> time_ns;
  std::vector<int64_t> index;  // Usually one number; more for such as day2/frame7.
};

// One for each of a sensor's files. Numbers that all their paths share, as in cam0 or vlp16, do not
// count; a lone file's index holds all its numbers. A path that has no number, or not as many as
// most of the others, gets neither a time nor an index.
std::vector<NameNumbers> ReadNameNumbers(const std::vector<std::string>& paths);

}  // namespace boresight::client
