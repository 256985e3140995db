#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "server/store/page.h"

// Page sizes and tokens, after AIP-158. `scope` is any text that identifies the list and its
// filters: a token is good only for the scope that it was made for.
namespace boresight::server {

// Throws base::Error.
PageRequest ParsePageRequest(int page_size, const std::string& page_token,
                             const std::string& scope);

// Empty when there is no next page.
std::string PageToken(std::optional<int64_t> next_below, const std::string& scope);

}  // namespace boresight::server
