#include "server/api/paging.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "base/digest.h"
#include "base/error.h"

namespace boresight::server {

PageRequest ParsePageRequest(int page_size, const std::string& page_token,
                             const std::string& scope) {
  constexpr int kMaxPageSize = 1000;
  if (page_size < 0) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      "page_size is negative. Leave it out for the default.");
  }
  PageRequest request;
  if (page_size > 0) request.size = std::min(page_size, kMaxPageSize);
  if (page_token.empty()) return request;

  std::from_chars(page_token.data(), page_token.data() + page_token.size(), request.below, 16);
  if (page_token != PageToken(request.below, scope)) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      "page_token does not belong to this list. Pass the previous page's "
                      "next_page_token, with the same filters.");
  }
  return request;
}

std::string PageToken(std::optional<int64_t> next_below, const std::string& scope) {
  if (!next_below) return "";
  const std::string key = fmt::format("{:x}-", *next_below);
  return key + base::Sha256Of(key + scope).substr(0, 12);
}

}  // namespace boresight::server
