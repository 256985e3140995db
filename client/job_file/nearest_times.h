#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace boresight::client {

// The median step of rising times. Nothing for fewer than two.
std::optional<int64_t> UsualStep(const std::vector<int64_t>& times);

// Pairs two lists of rising times, the closest pair first and each time once, leaving out pairs
// that are too far apart to be of one scene. Returns, for each of `times`, its partner's index in
// `others`. The times are nanoseconds if `in_ns`, and otherwise in any one unit.
std::vector<std::optional<size_t>> PairNearest(const std::vector<int64_t>& times,
                                               const std::vector<int64_t>& others, bool in_ns);

}  // namespace boresight::client
