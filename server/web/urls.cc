#include "server/web/urls.h"

#include <fmt/core.h>
#include <microhttpd.h>

#include <algorithm>
#include <charconv>
#include <ranges>

#include "base/error.h"
#include "base/text.h"

namespace boresight::server {

std::string PercentDecoded(std::string text) {
  text.resize(MHD_http_unescape(text.data()));
  return text;
}

std::vector<std::string> Segments(std::string_view path) {
  std::vector<std::string> segments;
  for (const auto segment : std::views::split(path, '/'))
    segments.push_back(PercentDecoded(std::string(segment.begin(), segment.end())));
  return segments;
}

std::optional<Fields> Match(std::string_view pattern, const std::vector<std::string>& given,
                            const Fields& query) {
  if (std::ranges::count(pattern, '/') + 1 != std::ssize(given)) return std::nullopt;
  const std::vector<std::string> wanted = Segments(pattern);
  Fields fields = query;
  for (size_t i = 0; i < wanted.size(); ++i) {
    if (wanted[i].starts_with(':')) {
      // No browser can put `.` or `..` in a path, so a dash may stand for a name in the query.
      const std::string name = wanted[i].substr(1);
      if (given[i] != "-" || !fields.contains(name)) fields.emplace(name, given[i]);
    } else if (wanted[i] != given[i]) {
      return std::nullopt;
    }
  }
  return fields;
}

std::optional<std::chrono::seconds> TakeTimeout(Fields& fields) {
  const auto given = fields.extract(kTimeoutParameter);
  if (!given) return std::nullopt;
  const std::string& text = given.mapped();
  int seconds = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), seconds);
  if (end != text.data() + text.size() || seconds < 1 || seconds > kLongestTimeoutSeconds) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      fmt::format("{} cannot be {}. Give a whole number from 1 to {}.",
                                  kTimeoutParameter, base::Quoted(text), kLongestTimeoutSeconds));
  }
  return std::chrono::seconds(seconds);
}

}  // namespace boresight::server
