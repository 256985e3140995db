#include "server/api/gate.h"

#include <fmt/core.h>
#include <fmt/format.h>
#include <strings.h>

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "base/roles.h"
#include "base/text.h"

namespace boresight::server {
namespace {

constexpr const char* kWatches = "watches";

base::Error Busy(const std::string& what, int most) {
  return {v1::ERROR_REASON_BUSY,
          fmt::format("The server's limit on {} at once is {}. Try again when one has ended.", what,
                      most)};
}

std::string BearerOf(const std::string& authorization) {
  const std::string scheme = "Bearer ";
  if (strncasecmp(authorization.c_str(), scheme.c_str(), scheme.size()) != 0) {
    throw base::Error(v1::ERROR_REASON_UNAUTHENTICATED,
                      "This server needs a token. Give the command --token-file, or send "
                      "`authorization: Bearer SECRET`.");
  }
  return authorization.substr(scheme.size());
}

}  // namespace

bool Allows(v1::Role role, Access access) {
  switch (role) {
    case v1::ROLE_VEHICLE:
      return access == Access::kRead || access == Access::kSubmit;
    case v1::ROLE_VIEWER:
      return access == Access::kRead || access == Access::kReadFleet;
    case v1::ROLE_TECHNICIAN:
      return access != Access::kOperate;
    case v1::ROLE_OPERATOR:
      return true;
    default:
      return false;
  }
}

void Caller::RequireVehicle(const std::string& named) const {
  if (!IsVehicle() || named == vehicle) return;
  throw base::Error(v1::ERROR_REASON_PERMISSION_DENIED,
                    fmt::format("Token {} is good only for vehicle {}, and this concerns another.",
                                base::Quoted(name), base::Quoted(vehicle)));
}

void Caller::RequireStation(const std::string& named) const {
  if (role != v1::ROLE_TECHNICIAN || std::ranges::count(stations, named) > 0) return;
  throw base::Error(
      v1::ERROR_REASON_PERMISSION_DENIED,
      fmt::format("Token {} is good only for jobs at '{}'. Name the job's station, or "
                  "use an operator's token.",
                  base::Quoted(name), fmt::join(stations, "', '")));
}

Caller Gate::Admit(const Credentials& credentials, Access access) const {
  if (!require_tokens_) {
    return {credentials.user.empty()
                ? "anonymous"
                : base::Printable(credentials.user.substr(0, 128)) + " (unverified)",
            "", v1::ROLE_OPERATOR};
  }
  const std::optional<v1::Token> token = tokens_.Find(BearerOf(credentials.authorization));
  if (!token)
    throw base::Error(v1::ERROR_REASON_UNAUTHENTICATED,
                      "The token is unknown or revoked. Ask an operator for a new one.");
  if (!Allows(token->role(), access)) {
    throw base::Error(
        v1::ERROR_REASON_PERMISSION_DENIED,
        fmt::format("Token {} is a {}'s, which does not allow this. Use an operator's.",
                    base::Quoted(token->name()), base::RoleWord(token->role())));
  }
  return {token->name(),
          token->vehicle(),
          token->role(),
          {token->stations().begin(), token->stations().end()}};
}

bool Gate::IsRevoked(const OpenCall& call) const {
  return require_tokens_ && !tokens_.Find(BearerOf(call.credentials.authorization));
}

// A call leaves the list, under the lock, before its context goes. So it can be cancelled here.
Gate::Slot Gate::TakeCall(const OpenCall& call) {
  if (call.vehicle.empty() && !call.awaits_client) return {};
  const std::scoped_lock lock(mutex_);
  if (!call.vehicle.empty() &&
      std::cmp_greater_equal(open_calls_.count(call.vehicle), limits_.vehicle_calls)) {
    // The token may have been revoked through another server.
    int live = 0;
    for (auto [entry, end] = open_calls_.equal_range(call.vehicle); entry != end; ++entry) {
      const OpenCall& other = entry->second;
      if (other.credentials.authorization != call.credentials.authorization && IsRevoked(other)) {
        other.cancel();
      } else {
        ++live;
      }
    }
    if (live >= limits_.vehicle_calls)
      throw Busy("calls of vehicle " + base::Quoted(call.vehicle), limits_.vehicle_calls);
  }
  return {this, [this, entry = open_calls_.emplace(call.vehicle, call)](void*) {
            const std::scoped_lock giving_back(mutex_);
            open_calls_.erase(entry);
          }};
}

void Gate::EndRevokedUploads() {
  const std::scoped_lock lock(mutex_);
  for (const auto& [vehicle, call] : open_calls_) {
    if (call.awaits_client && IsRevoked(call)) call.cancel();
  }
}

Gate::Slot Gate::TakeWorker(const Caller& caller) {
  if (!caller.IsVehicle()) return {};
  return Take("inspections, evaluations and drawings of vehicle " + base::Quoted(caller.vehicle),
              1);
}

Gate::Slot Gate::TakeWatch() { return Take(kWatches, limits_.watches); }

int Gate::OpenWatches() const {
  const std::scoped_lock lock(mutex_);
  const auto found = taken_.find(kWatches);
  return found == taken_.end() ? 0 : found->second;
}

Gate::Slot Gate::Take(const std::string& what, int most) {
  const std::scoped_lock lock(mutex_);
  if (taken_[what] >= most) throw Busy(what, most);
  ++taken_[what];
  return {this, [this, what](void*) {
            const std::scoped_lock giving_back(mutex_);
            if (--taken_[what] == 0) taken_.erase(what);
          }};
}

}  // namespace boresight::server
