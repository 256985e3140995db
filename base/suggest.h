#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace boresight::base {

// Says that `word` is no known `what`, lists those that are, and offers one if it is a near miss.
std::string DescribeUnknown(std::string_view what, std::string_view word,
                            const std::vector<std::string_view>& known);

}  // namespace boresight::base
