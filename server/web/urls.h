#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What a URL's path and query say.
namespace boresight::server {

using Fields = std::multimap<std::string, std::string>;

std::string PercentDecoded(std::string text);

// Each is decoded by itself, since a name may hold an encoded slash.
std::vector<std::string> Segments(std::string_view path);

// The query's fields with the path's, if its segments fit a route's pattern.
std::optional<Fields> Match(std::string_view pattern, const std::vector<std::string>& given,
                            const Fields& query);

inline constexpr const char* kTimeoutParameter = "timeout_seconds";
inline constexpr int kLongestTimeoutSeconds = 86'400;

// Removes kTimeoutParameter from the fields. Throws base::Error.
std::optional<std::chrono::seconds> TakeTimeout(Fields& fields);

}  // namespace boresight::server
