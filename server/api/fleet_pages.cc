#include "server/api/fleet_pages.h"

#include <fmt/format.h>

#include <charconv>

#include "base/error.h"
#include "server/api/paging.h"
#include "server/store/fleet_list.h"

namespace boresight::server {
namespace {

std::string ToHex(const std::string& text) {
  std::string hex;
  for (const unsigned char byte : text) hex += fmt::format("{:02x}", byte);
  return hex;
}

// Other text gives bytes that the token's hash does not match.
std::string FromHex(const std::string& hex) {
  std::string text;
  for (size_t i = 0; i + 2 <= hex.size(); i += 2) {
    unsigned char byte = 0;
    std::from_chars(hex.data() + i, hex.data() + i + 2, byte, 16);
    text += static_cast<char>(byte);
  }
  return text;
}

// The whole list in its default order keeps the tokens of earlier releases.
std::string ScopeOf(const VehicleFilter& filter, const std::string& key) {
  if (filter.archived)
    return "archived " + ScopeOf({filter.query, filter.only_attention, filter.order}, key);
  if (filter.query.empty() && !filter.only_attention &&
      filter.order == v1::VEHICLE_ORDER_UNSPECIFIED && key.empty())
    return "vehicles";
  return fmt::format("vehicles\n{}\n{}\n{}\n{}", v1::VehicleOrder_Name(filter.order),
                     filter.only_attention, ToHex(key), filter.query);
}

}  // namespace

v1::ListVehiclesResponse AnswerFleetList(Database& database,
                                         const v1::ListVehiclesRequest& request) {
  if (!v1::VehicleOrder_IsValid(request.order())) {
    throw base::Error(v1::ERROR_REASON_INVALID_REQUEST,
                      fmt::format("order is {}, which is no VehicleOrder. Leave it out for the "
                                  "newest first.",
                                  static_cast<int>(request.order())));
  }
  const VehicleFilter filter = {request.query(), request.only_attention(), request.order(),
                                request.archived()};
  const std::string& token = request.page_token();
  const size_t dot = token.find('.', 1);
  const std::string key = dot == std::string::npos ? "" : FromHex(token.substr(dot + 1));
  FleetPage fleet = ListFleet(
      database, filter,
      ParsePageRequest(request.page_size(), token.substr(0, dot), ScopeOf(filter, key)), key);

  v1::ListVehiclesResponse response;
  for (v1::Vehicle& vehicle : fleet.page.items) *response.add_vehicles() = std::move(vehicle);
  response.set_total_size(fleet.total);
  response.set_attention_size(fleet.needing_attention);
  if (fleet.page.next_below) {
    response.set_next_page_token(PageToken(fleet.page.next_below, ScopeOf(filter, fleet.next_key)) +
                                 (fleet.next_key.empty() ? "" : "." + ToHex(fleet.next_key)));
  }
  return response;
}

}  // namespace boresight::server
