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

// Answers a request for a list from `read`, which takes a PageRequest and gives a Page.
template <typename Request, typename Response, typename Items, typename Read>
void FillPage(const Request& request, const std::string& scope, Response& response, Items* items,
              const Read& read) {
  auto page = read(ParsePageRequest(request.page_size(), request.page_token(), scope));
  for (auto& item : page.items) items->Add(std::move(item));
  response.set_next_page_token(PageToken(page.next_below, scope));
}

}  // namespace boresight::server
